#include "writer.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "recorder.h"

namespace cw::sd_log {
namespace {

constexpr uint32_t kMostFiles = 9999;

int write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(file, bytes.data(), bytes.size());
    if (count <= 0) return count < 0 ? errno : ENOSPC;
    bytes.remove_prefix(static_cast<size_t>(count));
  }
  return 0;
}

bool ends_a_line(int file, off_t size) {
  char last = 0;
  return lseek(file, size - 1, SEEK_SET) >= 0 && read(file, &last, 1) == 1 && last == '\n';
}

}  // namespace

const char *key(CardState state) {
  static constexpr std::array kKeys = {"starting", "ok", "missing", "full", "failed"};
  return kKeys[static_cast<size_t>(state)];
}

Writer::Writer(RowQueue &queue, Card &card, const Layout &layout) : queue_(queue), card_(card) {
  Text header(header_bytes_);
  header_ = format_header(layout, header).view();
}

CardState Writer::drain() {
  if (folder_ == nullptr) folder_ = card_.mount();
  if (folder_ == nullptr) {
    day_.reset();
    return CardState::kMissing;
  }
  int error = 0;
  for (const uint32_t end = queue_.end(); error == 0 && static_cast<int32_t>(end - queue_.begin()) > 0;) {
    const Day day = queue_.peek(queue_.begin(), buffer_).day;
    if (day != day_) error = choose_file(day);
    if (error == 0) error = append_day(day);
  }
  if (error == 0) return CardState::kOk;
  card_.unmount();
  folder_ = nullptr;
  // It may be another card next time. A full one keeps its file, or each try would leave a new, empty one.
  const bool full = error == ENOSPC || error == EFBIG;
  if (!full || is_dated(day_.value_or(0))) day_.reset();
  return full ? CardState::kFull : CardState::kFailed;
}

bool Writer::fits(int file) {
  const ssize_t count = read(file, buffer_.data(), header_.size());
  return count == 0 || (count > 0 && std::string_view(buffer_.data(), static_cast<size_t>(count)) == header_);
}

int Writer::choose_file(Day day) {
  for (uint32_t number = 1; number <= kMostFiles; number++) {
    Text path(path_);
    path.add(folder_).add("/");
    if (is_dated(day)) {
      format_date(day, path);
      if (number > 1) format_count(number, 1, path.add("_"));
    } else {
      format_count(number, 4, path.add("undated-"));
    }
    if (path.add(".csv").truncated()) return ENAMETOOLONG;
    const int file = open(path.c_str(), O_RDONLY);
    if (file < 0 && errno != ENOENT) return errno;
    // Undated rows never join an older file: nothing would show how much time lies between.
    const bool usable = file < 0 || (is_dated(day) && fits(file));
    if (file >= 0) close(file);
    if (usable) {
      day_ = day;
      return 0;
    }
  }
  return ENOSPC;
}

int Writer::append_rows(int file, Day day, uint32_t &position) {
  for (const uint32_t end = queue_.end(); position != end;) {
    const RowQueue::Entry entry = queue_.peek(position, buffer_);
    if (entry.day != day) break;
    if (const int error = write_all(file, entry.row)) return error;
    position = entry.next;
  }
  return fsync(file) == 0 ? 0 : errno;
}

int Writer::append_day(Day day) {
  const int file = open(path_.data(), O_RDWR | O_CREAT | O_APPEND, 0666);
  if (file < 0) return errno;
  const off_t size = lseek(file, 0, SEEK_END);
  int error = size < 0 ? errno : 0;
  // A power cut may have torn the last row.
  if (error == 0) error = write_all(file, size == 0 ? header_ : ends_a_line(file, size) ? "" : "\n");
  uint32_t position = queue_.begin();
  if (error == 0) error = append_rows(file, day, position);
  // These rows will be written again, so what was written of them is taken back.
  if (error != 0 && size >= 0 && ftruncate(file, size) != 0 && error != ENOSPC) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0) queue_.release(position);
  return error;
}

}  // namespace cw::sd_log
