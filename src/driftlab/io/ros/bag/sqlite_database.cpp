#include "driftlab/io/ros/bag/sqlite_database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <cstring>

#include "driftlab/io/archive/byte_stream.hpp"

namespace driftlab::io {

struct SqliteDatabase::Storage {
  Storage(std::shared_ptr<const InputFile> main_file, std::shared_ptr<const InputFile> journal_file);
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  ~Storage() { sqlite3_vfs_unregister(&system); }

  BufferedFile file;
  BufferedFile journal;
  std::string name = fmt::format("driftlab-{}", reinterpret_cast<std::uintptr_t>(this));
  sqlite3_vfs system{};
  std::uint64_t reach = 0;
  std::exception_ptr failure;  ///< an exception must not pass through SQLite's C
};

namespace {

struct SqliteFile {
  sqlite3_file base;
  SqliteDatabase::Storage* storage;
  const InputFile* file;
};

int read_for_sqlite(sqlite3_file* opened, void* into, int count, sqlite3_int64 offset) {
  const SqliteFile& self = *reinterpret_cast<SqliteFile*>(opened);
  try {
    const std::string bytes = self.file->read(offset, count);
    std::memset(into, 0, count);
    bytes.copy(static_cast<char*>(into), bytes.size());
    self.storage->reach = std::max<std::uint64_t>(self.storage->reach, offset + count);
    if (bytes.size() == static_cast<std::size_t>(count)) return SQLITE_OK;
    // SQLite would take the missing part of a page for zeros.
    return self.file == &self.storage->file && offset > 0 ? SQLITE_CORRUPT : SQLITE_IOERR_SHORT_READ;
  } catch (...) {
    self.storage->failure = std::current_exception();
    return SQLITE_IOERR_READ;
  }
}

constexpr sqlite3_io_methods kReadOnlyMethods{
    .iVersion = 1,
    .xClose = [](sqlite3_file*) { return SQLITE_OK; },
    .xRead = read_for_sqlite,
    .xWrite = [](sqlite3_file*, const void*, int, sqlite3_int64) { return SQLITE_READONLY; },
    .xTruncate = [](sqlite3_file*, sqlite3_int64) { return SQLITE_READONLY; },
    .xSync = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xFileSize =
        [](sqlite3_file* opened, sqlite3_int64* size) {
          *size = static_cast<sqlite3_int64>(reinterpret_cast<SqliteFile*>(opened)->file->size());
          return SQLITE_OK;
        },
    .xLock = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xCheckReservedLock = [](sqlite3_file*, int* held) { return *held = 0; },
    .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
    .xSectorSize = [](sqlite3_file*) { return 512; },
    .xDeviceCharacteristics = [](sqlite3_file*) { return 0; }};

int open_for_sqlite(sqlite3_vfs* system, const char* /*name*/, sqlite3_file* into, int flags, int* granted) {
  auto* storage = static_cast<SqliteDatabase::Storage*>(system->pAppData);
  into->pMethods = nullptr;
  if ((flags & (SQLITE_OPEN_MAIN_DB | SQLITE_OPEN_WAL)) == 0) return SQLITE_CANTOPEN;
  *reinterpret_cast<SqliteFile*>(into) = {
      {&kReadOnlyMethods}, storage, (flags & SQLITE_OPEN_WAL) != 0 ? &storage->journal : &storage->file};
  if (granted != nullptr) *granted = SQLITE_OPEN_READONLY;
  return SQLITE_OK;
}

}  // namespace

SqliteDatabase::Storage::Storage(std::shared_ptr<const InputFile> main_file,
                                 std::shared_ptr<const InputFile> journal_file)
    : file(std::move(main_file)),
      journal(journal_file ? std::move(journal_file) : std::make_shared<MemoryFile>("", "")) {
  system.iVersion = 1;
  system.szOsFile = sizeof(SqliteFile);
  system.mxPathname = 64;
  system.zName = name.c_str();
  system.pAppData = this;
  system.xOpen = open_for_sqlite;
  system.xDelete = [](sqlite3_vfs*, const char*, int) { return SQLITE_OK; };
  system.xAccess = [](sqlite3_vfs*, const char*, int, int* exists) { return *exists = 0; };
  system.xFullPathname = [](sqlite3_vfs*, const char* path, int room, char* into) {
    sqlite3_snprintf(room, into, "%s", path);
    return SQLITE_OK;
  };
  system.xRandomness = [](sqlite3_vfs*, int, char*) { return 0; };
  system.xSleep = [](sqlite3_vfs*, int) { return 0; };
  system.xCurrentTime = [](sqlite3_vfs*, double*) { return SQLITE_ERROR; };
  sqlite3_vfs_register(&system, 0);
}

SqliteDatabase::SqliteDatabase(std::shared_ptr<const InputFile> file, std::shared_ptr<const InputFile> journal)
    : storage_(std::make_unique<Storage>(std::move(file), std::move(journal))),
      database_(nullptr, sqlite3_close),
      statement_(nullptr, sqlite3_finalize) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2("bag", &opened, SQLITE_OPEN_READONLY, storage_->name.c_str());
  database_.reset(opened);
  check(status);
  // A view could compute for ever.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  // Only so does SQLite open a file that is shorter than its header says.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
  sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, ByteStream::kLongestRun);
  // With an exclusive lock, the write-ahead log needs no shared memory.
  check(sqlite3_exec(opened, "PRAGMA locking_mode=EXCLUSIVE; PRAGMA cell_size_check=ON", nullptr, nullptr, nullptr));
}

SqliteDatabase::~SqliteDatabase() = default;

void SqliteDatabase::check(int status) const {
  if (storage_->failure) std::rethrow_exception(storage_->failure);
  if (status == SQLITE_NOMEM) throw std::bad_alloc();
  if (status == SQLITE_ERROR) throw DamagedData("it is a database without the tables of a bag");
  if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE)
    throw DamagedData("it is damaged or cut short");
}

void SqliteDatabase::query(const std::string& sql) {
  sqlite3_stmt* prepared = nullptr;
  const int status = sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &prepared, nullptr);
  statement_.reset(prepared);
  check(status);
}

bool SqliteDatabase::next_row() {
  const int status = sqlite3_step(statement_.get());
  check(status);
  return status == SQLITE_ROW;
}

std::int64_t SqliteDatabase::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

std::string_view SqliteDatabase::bytes(int column) const {
  const auto* start = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  return {start, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

std::uint64_t SqliteDatabase::reach() const {
  return std::min(storage_->reach, storage_->file.size());
}

}  // namespace driftlab::io

// SQLite is compiled with no operating system, and calls these two. It insists on a default file system when it starts.
extern "C" int sqlite3_os_init() {
  static sqlite3_vfs none{.iVersion = 1, .zName = "none", .xRandomness = [](sqlite3_vfs*, int, char*) { return 0; }};
  return sqlite3_vfs_register(&none, 1);
}

extern "C" int sqlite3_os_end() {
  return SQLITE_OK;
}
