// SPDX-License-Identifier: LGPL-3.0-or-later
#include "network/download.h"

#include <gmodule.h>

#include <array>
#include <memory>

#include "base/error.h"
#include "host/stop_flag.h"
#include "network/abi.h"

namespace edgewise::network {
namespace {

using Long = long;  // NOLINT(*-runtime-int): libcurl's options are of this type

constexpr Long kPatience = 30;  // seconds without an answer
constexpr Long kMostRedirects = 10;

GModule* open_curl() {
  for (const char* name :
       {"libcurl.so.4", "libcurl-gnutls.so.4", "libcurl-4.dll", "libcurl.4.dylib"}) {
    if (GModule* module = g_module_open(name, G_MODULE_BIND_LOCAL)) {
      return module;
    }
  }
  return nullptr;
}

template <class Signature>
Signature* curl_function(const char* name) {
  static GModule* const kModule = open_curl();
  gpointer address = nullptr;
  if (kModule == nullptr || g_module_symbol(kModule, name, &address) == 0) {
    throw Error(
        translatable("This system has no libcurl to download with. Fetch the file with a browser, "
                     "and give it instead."));
  }
  return reinterpret_cast<Signature*>(address);
}

// C calls these two, so neither may throw. The room for the bytes is there beforehand.
struct Transfer {
  static size_t take(const char* data, size_t /*one*/, size_t count, Transfer* self) {
    self->is_too_long = count > self->size - self->bytes.size();
    if (self->is_too_long) {
      return 0;
    }
    self->bytes.append(data, count);
    return count;
  }

  static int report(Transfer* self, int64_t /*total*/, int64_t /*now*/, int64_t /*to_send*/,
                    int64_t /*sent*/) {
    try {
      self->is_stopped = !self->proceed(self->bytes.size());
    } catch (...) {
      self->is_stopped = true;
    }
    return self->is_stopped ? 1 : 0;
  }

  size_t size;
  const std::function<bool(size_t)>& proceed;
  std::string bytes;
  bool is_too_long = false;
  bool is_stopped = false;
};

}  // namespace

std::string download(const std::string& address, size_t size,
                     const std::function<bool(size_t)>& proceed) {
  Transfer transfer{size, proceed, {}};
  transfer.bytes.reserve(size);
  std::array<char, abi::kCurlErrorSize> cause{};
  const std::unique_ptr<void, void (*)(void*)> curl(
      curl_function<void*()>("curl_easy_init")(), curl_function<void(void*)>("curl_easy_cleanup"));
  const auto set = [&, function = curl_function<int(void*, int, ...)>("curl_easy_setopt")](
                       int option, auto value) { function(curl.get(), option, value); };
  set(abi::kCurlUrl, address.c_str());
  set(abi::kCurlErrorBuffer, cause.data());
  set(abi::kCurlWriteData, &transfer);
  set(abi::kCurlWriteFunction, &Transfer::take);
  set(abi::kCurlProgressData, &transfer);
  set(abi::kCurlProgressFunction, &Transfer::report);
  set(abi::kCurlNoProgress, Long{0});
  for (const int option : {abi::kCurlFailOnError, abi::kCurlFollowLocation, abi::kCurlNoSignal,
                           abi::kCurlLowSpeedLimit}) {
    set(option, Long{1});
  }
  set(abi::kCurlMaxRedirects, kMostRedirects);
  set(abi::kCurlConnectTimeout, kPatience);
  set(abi::kCurlLowSpeedTime, kPatience);
  set(abi::kCurlSslOptions, Long{abi::kCurlNativeAuthorities});  // Windows keeps them in no file
  const int status = curl_function<int(void*)>("curl_easy_perform")(curl.get());
  if (transfer.is_stopped) {
    throw Stopped();
  }
  if (transfer.is_too_long || (status == 0 && transfer.bytes.size() != size)) {
    throw Error(translatable("The server sent another file than the network's."));
  }
  if (status != 0) {
    throw Error(translatable("The download failed: %s"), cause.data());
  }
  return std::move(transfer.bytes);
}

}  // namespace edgewise::network
