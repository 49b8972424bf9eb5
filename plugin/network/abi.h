// SPDX-License-Identifier: LGPL-3.0-or-later
// The little that we use of ONNX Runtime's and libcurl's C interfaces. Both are loaded at run time,
// and both promise to keep these numbers, so no platform's build needs their headers.
// tests/network/test_graphs.py compares each with the real header.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>

namespace edgewise::network::abi {

// A function, by its place in the table OrtApi. Handles are plain pointers here. Most functions
// return a status, which is null after success.
template <class Signature>
struct Slot {
  size_t index;
};
using Handle = void*;
using Text = const char*;
using PathText = const std::filesystem::path::value_type*;

inline constexpr uint32_t kOrtVersion = 18;  // the first that takes the weights from memory
struct OrtEntry {
  const void* const* (*table)(uint32_t version);
  Text (*version)();
};
inline constexpr Slot<Text(Handle)> kGetErrorMessage{2};
inline constexpr Slot<Handle(int, Text, Handle*)> kCreateEnv{3};
inline constexpr Slot<Handle(Handle)> kDisableTelemetryEvents{6};
inline constexpr Slot<Handle(Handle, const void*, size_t, Handle, Handle*)> kCreateSessionFromArray{
    8};
inline constexpr Slot<Handle(Handle, Handle, const Text*, const Handle*, size_t, const Text*,
                             size_t, Handle*)>
    kRun{9};
inline constexpr Slot<Handle(Handle*)> kCreateSessionOptions{10};
inline constexpr Slot<Handle(Handle)> kDisableMemPattern{17};
inline constexpr Slot<Handle(Handle, int)> kSetIntraOpNumThreads{24};
inline constexpr Slot<Handle(Handle*)> kCreateRunOptions{39};
inline constexpr Slot<Handle(Handle)> kRunOptionsSetTerminate{46};
inline constexpr Slot<Handle(Handle, void*, size_t, const int64_t*, size_t, int, Handle*)>
    kCreateTensorWithDataAsOrtValue{49};
inline constexpr Slot<Handle(int, int, Handle*)> kCreateCpuMemoryInfo{69};
inline constexpr Slot<void(Handle)> kReleaseStatus{93};
inline constexpr Slot<void(Handle)> kReleaseMemoryInfo{94};
inline constexpr Slot<void(Handle)> kReleaseSession{95};
inline constexpr Slot<void(Handle)> kReleaseValue{96};
inline constexpr Slot<void(Handle)> kReleaseRunOptions{97};
inline constexpr Slot<void(Handle)> kReleaseSessionOptions{100};
inline constexpr Slot<Handle(Handle, Text, Text)> kAddSessionConfigEntry{130};
inline constexpr Slot<Handle(Handle, const PathText*, char* const*, const size_t*, size_t)>
    kAddExternalInitializersFromFilesInMemory{279};
inline constexpr int kOrtLogFatal = 4;
inline constexpr int kOrtFloat = 1;
inline constexpr int kOrtDeviceAllocator = 0;
inline constexpr int kOrtDefaultMemory = 0;

inline constexpr int kCurlUrl = 10002;
inline constexpr int kCurlErrorBuffer = 10010;
inline constexpr int kCurlWriteData = 10001;
inline constexpr int kCurlWriteFunction = 20011;
inline constexpr int kCurlProgressData = 10057;
inline constexpr int kCurlProgressFunction = 20219;
inline constexpr int kCurlNoProgress = 43;
inline constexpr int kCurlFailOnError = 45;
inline constexpr int kCurlFollowLocation = 52;
inline constexpr int kCurlMaxRedirects = 68;
inline constexpr int kCurlConnectTimeout = 78;
inline constexpr int kCurlLowSpeedLimit = 19;
inline constexpr int kCurlLowSpeedTime = 20;
inline constexpr int kCurlNoSignal = 99;
inline constexpr int kCurlSslOptions = 216;
inline constexpr int kCurlNativeAuthorities = 16;
inline constexpr size_t kCurlErrorSize = 256;

}  // namespace edgewise::network::abi
