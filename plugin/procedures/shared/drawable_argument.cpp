#include "procedures/shared/drawable_argument.h"

#include <cstring>
#include <string>

#include "host/owned.h"

namespace edgewise {
namespace {

using Parasite = std::unique_ptr<GimpParasite, decltype(&gimp_parasite_free)>;

std::string parasite_name(const Call& call, const char* name) {
  return std::string(gimp_procedure_get_name(call.procedure)) + '-' + name;
}

Owned<GimpItem> current(const Call& call, const char* name) {
  return Owned<GimpItem>(argument<GimpItem*>(call.config, name));
}

}  // namespace

void add_drawable_argument(GimpProcedure* procedure, const char* name, const char* label,
                           const char* help) {
  gimp_procedure_add_drawable_argument(procedure, name, label, help, TRUE,
                                       GParamFlags(G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE));
}

void remember_drawable(const Call& call, const char* name) {
  if (const Owned<GimpItem> item = current(call, name)) {
    const gint32 id = gimp_item_get_id(item.get());
    const Parasite parasite(gimp_parasite_new(parasite_name(call, name).c_str(), 0, sizeof id, &id),
                            gimp_parasite_free);
    gimp_attach_parasite(parasite.get());
  }
}

void recall_drawable(const Call& call, const char* name) {
  const Parasite parasite(gimp_get_parasite(parasite_name(call, name).c_str()), gimp_parasite_free);
  gint32 id = 0;
  if (parasite && parasite->size == sizeof id && !current(call, name)) {
    std::memcpy(&id, parasite->data, sizeof id);
    g_object_set(call.config, name, gimp_drawable_get_by_id(id), nullptr);
  }
}

}  // namespace edgewise
