# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs Edgewise's operations through GEGL on NumPy images of height x width x channels."""

import ctypes
import ctypes.util

import gi
import numpy as np

gi.require_version("Gegl", "0.4")
from gi.repository import Gegl  # noqa: E402

Gegl.config().props.application_license = "GPL3"  # or some of GEGL's own filters do nothing
Gegl.init(None)

FORMATS = {1: "Y' float", 2: "Y'A float", 3: "R'G'B' float", 4: "R'G'B'A float"}
DATA = {1: "Y float", 2: "YA float", 3: "RGB float", 4: "RGBA float"}


def as_channels(image):
    return np.ascontiguousarray(np.atleast_3d(image), np.float32)


def read(buffer, channels, format=None):
    area = buffer.get_extent()
    data = buffer.get(area, 1.0, format or FORMATS[channels], Gegl.AbyssPolicy.NONE)
    return np.frombuffer(data, np.float32).reshape(area.height, area.width, channels)


def write(buffer, image, x=0, y=0, formats=FORMATS):
    image = as_channels(image)
    height, width, channels = image.shape
    buffer.set(Gegl.Rectangle.new(x, y, width, height), formats[channels], image.tobytes())


def to_buffer(image, origin=(0, 0), stored_as=None):
    height, width, channels = as_channels(image).shape
    buffer = Gegl.Buffer.new(stored_as or FORMATS[channels], *origin, width, height)
    write(buffer, image, *origin)
    return buffer


def data_buffer(values):
    height, width, channels = as_channels(values).shape
    buffer = Gegl.Buffer.new(DATA[channels], 0, 0, width, height)
    write(buffer, values, formats=DATA)
    return buffer


class Graph:
    """A buffer that feeds one operation."""

    def __init__(self, buffer, operation="edgewise:co-occurrence", aux=None, **properties):
        assert Gegl.has_operation(operation), f"GEGL has not loaded {operation}: use ./dev"
        self.buffer = buffer
        self.root = Gegl.Node()
        self.source = self.root.create_child("gegl:buffer-source")
        self.source.set_property("buffer", buffer)
        self.node = self.root.create_child(operation)
        self.source.link(self.node)
        self.set(**properties)
        self.aux = None
        if aux is not None:
            self.connect_aux(aux)

    def set(self, **properties):
        for name, value in properties.items():
            self.node.set_property(name.replace("_", "-"), value)

    def connect_aux(self, buffer):
        self.aux = buffer
        source = self.root.create_child("gegl:buffer-source")
        source.set_property("buffer", buffer)
        source.connect_to("output", self.node, "aux")

    def extent(self):
        """The input's, or that of the guide that it is enlarged to."""
        enlarges = self.node.get_operation() == "edgewise:joint-upsample" and self.aux
        return (self.aux if enlarges else self.buffer).get_extent()

    def pieces(self, width=None, height=None):
        extent = self.extent()
        width, height = width or extent.width, height or extent.height
        return [
            Gegl.Rectangle.new(
                extent.x + x,
                extent.y + y,
                min(width, extent.width - x),
                min(height, extent.height - y),
            )
            for y in range(0, extent.height, height)
            for x in range(0, extent.width, width)
        ]

    def render_buffer(self, pieces=None, channels=4, formats=FORMATS):
        extent = self.extent()
        target = Gegl.Buffer.new(formats[channels], extent.x, extent.y, extent.width, extent.height)
        for piece in pieces or self.pieces():
            self.node.blit_buffer(target, piece, 0, Gegl.AbyssPolicy.NONE)
        return target

    def render(self, pieces=None, channels=4):
        return read(self.render_buffer(pieces, channels), channels)

    def view(self, zoom):
        """What a display shows. PyGObject cannot call gegl_node_blit."""
        extent = self.extent()
        pixels = np.zeros((int(extent.height * zoom), int(extent.width * zoom), 4), np.float32)
        gegl, babl = (ctypes.CDLL(ctypes.util.find_library(n)) for n in ("gegl-0.4", "babl-0.1"))
        babl.babl_format.restype = ctypes.c_void_p
        gegl.gegl_node_blit(
            ctypes.c_void_p(hash(self.node)),
            ctypes.c_double(zoom),
            (ctypes.c_int * 4)(0, 0, pixels.shape[1], pixels.shape[0]),
            ctypes.c_void_p(babl.babl_format(FORMATS[4].encode())),
            ctypes.c_void_p(pixels.ctypes.data),
            0,
            0,
        )
        return pixels

    def render_data(self, pieces=None, channels=1):
        """A mask, a depth map or vectors."""
        result = read(self.render_buffer(pieces, channels, DATA), channels, DATA[channels])
        return result[..., 0] if channels == 1 else result


def filtered(image, **properties):
    """A filter's result, in the shape of `image`."""
    channels = as_channels(image).shape[2]
    return Graph(to_buffer(image), **properties).render(channels=channels).reshape(image.shape)
