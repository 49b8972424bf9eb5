// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/disk.h"

#include <fcntl.h>
#include <glib/gstdio.h>

#ifdef _WIN32
#include <io.h>
#include <share.h>
#else
#include <sys/file.h>
#include <unistd.h>
#endif

#include <cerrno>
#include <cstdio>
#include <utility>

#include "host/owned.h"
#include "procedures/batch/folder.h"

namespace edgewise::batch {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kWorkPrefix = ".edgewise-work-";

bool means_full(std::error_code error) {
#ifdef EDQUOT
  if (error.value() == EDQUOT) {
    return true;
  }
#endif
  return error == std::errc::no_space_on_device || error == std::errc::file_too_large;
}

void throw_if(std::error_code error, const char* message) {
  if (means_full(error)) {
    throw DiskFull();
  }
  if (error) {
    throw Error(message, error.message());
  }
}

// A disk on a network may say only at the sync that it is full.
void write(const Path& file, const char* mode, const std::string& bytes, bool syncs) {
  errno = 0;
  std::FILE* stream = g_fopen(for_glib(file).c_str(), mode);
  bool is_written = stream != nullptr &&
                    std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size() &&
                    std::fflush(stream) == 0 &&
                    (!syncs || g_fsync(fileno(stream)) == 0 || errno == EINVAL || errno == ENOTSUP);
  int cause = errno;
  if (stream != nullptr && std::fclose(stream) != 0 && is_written) {
    is_written = false;
    cause = errno;
  }
  if (!is_written) {
    throw_if({cause != 0 ? cause : EIO, std::generic_category()},
             translatable("The file cannot be written: %s."));
  }
}

// Also for the administrator, whom the system would let write.
bool is_marked_read_only(const Path& path) {
  constexpr fs::perms kWriting =
      fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
  std::error_code ignored;
  return (status(path, ignored).permissions() & kWriting) == fs::perms::none;
}

// Gives a descriptor, or -1 if another process has the lock. Where a file system knows no locks,
// the folder's owner gets one all the same.
int lock(const Path& folder, [[maybe_unused]] bool is_owner) {
  const Path file = folder / "lock";
  int descriptor = -1;
#ifdef _WIN32
  _wsopen_s(&descriptor, file.c_str(), _O_RDWR | _O_CREAT | _O_NOINHERIT, _SH_DENYRW,
            _S_IREAD | _S_IWRITE);
#else
  descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 &&
      (errno == EWOULDBLOCK || !is_owner)) {
    g_close(descriptor, nullptr);
    errno = EWOULDBLOCK;
    return -1;
  }
#endif
  return descriptor;
}

// Windows, and a disk on a network, remove no file that is open.
void remove_locked(const Path& folder, int descriptor) {
  std::error_code ignored;
  remove(Path(folder) += ".xcf", ignored);
  remove_all(folder, ignored);
  g_close(descriptor, nullptr);
  remove_all(folder, ignored);
}

}  // namespace

std::string read_file(const Path& file) {
  std::error_code ignored;
  if (exists(file, ignored) && !is_regular_file(file, ignored)) {  // reading a pipe could hang
    throw Error(translatable("This is a folder or a device, and not a file."));
  }
  char* contents = nullptr;
  gsize size = 0;
  GError* error = nullptr;
  g_file_get_contents(for_glib(file).c_str(), &contents, &size, &error);
  const Allocated<char> owned(contents);
  if (error != nullptr) {
    const std::string cause = error->message;
    g_error_free(error);
    throw Error("%s", cause);
  }
  return {contents, size};
}

void write_file(const Path& file, const std::string& bytes) { write(file, "wb", bytes, false); }

void check_room_for(const Path& scratch, uintmax_t bytes) {
  const Removal removal(&scratch);
  write_file(scratch, "");
  std::error_code error;
  if (space(scratch.parent_path(), error).available < bytes) {
    throw DiskFull();
  }
  resize_file(scratch, bytes, error);  // a disk or a process may limit the size of one file
  if (means_full(error)) {
    throw DiskFull();
  }
}

void check_room_after(const Path& scratch) {
  constexpr size_t kBlock = 4096;  // bytes
  write(scratch, "ab", std::string(kBlock, '\0'), false);
}

void check_can_write_in(const Path& folder) {
  std::error_code ignored;
  Path nearest = folder;
  while (!exists(nearest, ignored) && nearest.has_relative_path()) {
    nearest = nearest.parent_path();
  }
#ifdef _WIN32
  const bool is_writable = true;  // its mark on a folder means something else
#else
  const bool is_writable =
      !is_marked_read_only(nearest) && g_access(nearest.c_str(), W_OK | X_OK) == 0;
#endif
  if (!is_writable || !is_directory(nearest, ignored)) {
    throw Error(translatable("The folder “%s” cannot be written. Choose another output folder."),
                shown_name(folder));
  }
}

void check_can_replace(const Path& file) {
  if (std::error_code ignored;
      exists(file, ignored) &&
      (is_marked_read_only(file) || g_access(for_glib(file).c_str(), W_OK) != 0)) {
    throw Error(translatable("The output folder has a read-only file of this name, which stays."));
  }
}

void make_folder(const Path& folder) {
  std::error_code error;
  create_directories(folder, error);
  throw_if(error, translatable("The output folder cannot be made: %s."));
}

// Between its making and its locking, another batch may take the folder for a leftover.
WorkFolder::WorkFolder(const Path& parent) {
  constexpr int kTries = 4;
  for (int tries = 1; lock_ < 0; ++tries) {
    path_ = parent / (std::string(kWorkPrefix) + Allocated<char>(g_uuid_string_random()).get());
    make_folder(path_);
    lock_ = lock(path_, true);
    const std::error_code cause(lock_ < 0 ? errno : ENOENT, std::generic_category());
    if (std::error_code ignored; lock_ < 0 || !exists(path_ / "lock", ignored)) {
      if (lock_ >= 0) {
        g_close(std::exchange(lock_, -1), nullptr);
      }
      remove_all(path_, ignored);
      throw_if(tries == kTries ? cause : std::error_code(),
               translatable("The file cannot be written: %s."));
    }
  }
}

WorkFolder::~WorkFolder() { remove_locked(path_, lock_); }

void WorkFolder::deliver(const Path& file, const std::string& bytes) const {
  make_folder(file.parent_path());
  const Path draft = path_ / "result";
  const Removal removal(&draft);
  write(draft, "wb", bytes, true);
  std::error_code error;
  if (const fs::file_status old = status(file, error); is_regular_file(old)) {
    permissions(draft, old.permissions(), error);
  }
  rename(draft, file, error);
  if (error == std::errc::cross_device_link && file.parent_path() != path_.parent_path()) {
    clear_leftovers(file.parent_path());  // a subfolder of the output is on another disk
    WorkFolder(file.parent_path()).deliver(file, bytes);
  } else {
    throw_if(error, translatable("The file cannot be written: %s."));
  }
}

void WorkFolder::clear_leftovers(const Path& parent) {
  std::error_code error;
  std::error_code ignored;
  for (fs::directory_iterator entry(parent, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = for_glib(entry->path().filename());
    if (name.starts_with(kWorkPrefix) && g_uuid_string_is_valid(&name[kWorkPrefix.size()]) != 0 &&
        is_directory(entry->symlink_status(ignored))) {
      if (const int descriptor = lock(entry->path(), false); descriptor >= 0) {
        remove_locked(entry->path(), descriptor);
      }
    }
  }
}

}  // namespace edgewise::batch
