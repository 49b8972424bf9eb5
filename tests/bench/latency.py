"""What a user waits for in real GIMP, on a large photo and beside GIMP's own Gaussian Blur."""

from functools import partial

from bench.common import files, median_seconds, report
from support.gimp_process import call_in_gimp

VIEWPORT = (1600, 1000)
SLIDERS = {
    "gegl:gaussian-blur": "std-dev-x",
    "edgewise:guided-filter": "smoothing",
    "edgewise:texture-filter": "threshold",
    "edgewise:bilateral": "range-sigma",
    "edgewise:co-occurrence": "softness",
}


def inside(path):
    from support.gimp_images import Gimp, as_file, new_filter

    photo = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(path))

    def copy(size=None):
        image = photo.duplicate()
        image.undo_disable()
        if size:
            image.resize(*size, -2000, -1400)
        return image, image.get_layers()[0]

    def slider(operation, size):
        image, layer = copy(size)
        live = new_filter(layer, operation, {})
        layer.append_filter(live)

        def change():
            config = live.get_config()
            config.set_property(SLIDERS[operation], config.get_property(SLIDERS[operation]) * 1.01)
            live.update()
            Gimp.Layer.new_from_visible(image, image, "view").delete()

        return change

    def apply(operation):
        image, layer = copy()
        layer.merge_filter(new_filter(layer, operation, {}))
        image.delete()

    print("In GIMP, seconds: a slider at 100%, a slider with the whole photo in view, applying")
    columns = [
        median_seconds({name: slider(name, VIEWPORT) for name in SLIDERS}, 3),
        median_seconds({name: slider(name, None) for name in SLIDERS}, 1),
        median_seconds({name: partial(apply, name) for name in SLIDERS}, 2),
    ]
    for name in SLIDERS:
        report(name, *(column[name] for column in columns))


def main(folder):
    print(call_in_gimp(__name__, str(files(folder, "photos/large-*.jpg")[-1])), end="")
