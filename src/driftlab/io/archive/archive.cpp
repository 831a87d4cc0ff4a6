#include "driftlab/io/archive/archive.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>

#include "driftlab/io/archive/members.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

std::shared_ptr<const InputFile> gunzipped(const InputFile& file) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  std::string bytes;
  std::string input;
  std::array<char, 65536> piece{};
  std::uint64_t offset = 0;
  for (int status = Z_OK; status != Z_STREAM_END || offset - stream.avail_in < file.size();) {
    // Files that were compressed apart may have been joined.
    if (status == Z_STREAM_END) inflateReset(&stream);
    if (stream.avail_in == 0) {
      input = file.read(offset, 1U << 20U);
      offset += input.size();
      stream.next_in = reinterpret_cast<Bytef*>(input.data());
      stream.avail_in = input.size();
    }
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) throw bad_archive(file.name(), "it is damaged or cut short");
    bytes.append(piece.data(), piece.size() - stream.avail_out);
    if (bytes.size() > kLargestUnpackedFile)
      throw bad_archive(file.name(), fmt::format("it unpacks to over {} MB", kLargestUnpackedFile / 1'000'000));
  }
  const std::string& name = file.name();
  return std::make_shared<MemoryFile>(lower_case(name).ends_with(".gz") ? name.substr(0, name.size() - 3) : name,
                                      std::move(bytes));
}

bool is_tar(const InputFile& file) {
  return file.read(257, 5) == "ustar";
}

bool is_hidden(std::string_view path) {
  const std::vector<std::string_view> parts = split(path, '/');
  return std::any_of(parts.begin(), parts.end(), [](std::string_view part) {
    return part == "__MACOSX" || (part.starts_with('.') && part != "." && part != "..");
  });
}

}  // namespace

InputFiles unpacked(const std::shared_ptr<const InputFile>& file) {
  const std::string head = file->read(0, 4);
  const auto plain = head.starts_with("\x1F\x8B\x08") ? gunzipped(*file) : file;
  const bool zip = head == "PK\x03\x04" || head == "PK\x05\x06";
  if (!zip && !is_tar(*plain)) return {plain};

  InputFiles members = zip ? zip_members(plain) : tar_members(plain);
  const auto inner_path = [&](const auto& member) {
    return std::string_view(member->name()).substr(plain->name().size() + 1);
  };
  for (const auto& member : members) {
    if (inner_path(member) == "[Content_Types].xml" || inner_path(member) == "META-INF/manifest.xml")
      throw InputError(file->name(), "it is a spreadsheet or another office document", "Save the table as CSV");
  }
  std::erase_if(members, [&](const auto& member) { return is_hidden(inner_path(member)); });
  if (members.empty()) throw InputError(file->name(), "the archive is empty", "Load one that holds the files of a run");
  std::sort(members.begin(), members.end(), [](const auto& a, const auto& b) { return a->name() < b->name(); });
  return members;
}

}  // namespace driftlab::io
