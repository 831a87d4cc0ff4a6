#pragma once

// SQLite, reading from an InputFile. It touches no file of its own, and writes nothing.

#include <exception>

#include "driftlab/io/files/input_file.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace driftlab::io {

/// Its functions throw DamagedData, or what reading the file throws.
class SqliteDatabase {
 public:
  /// What SQLite's callbacks work on.
  struct Storage;

  /// `journal` is the write-ahead log, or null.
  SqliteDatabase(std::shared_ptr<const InputFile> file, std::shared_ptr<const InputFile> journal);
  SqliteDatabase(const SqliteDatabase&) = delete;
  SqliteDatabase& operator=(const SqliteDatabase&) = delete;
  ~SqliteDatabase();

  /// Ends the query before.
  void query(const std::string& sql);
  bool next_row();
  [[nodiscard]] std::int64_t integer(int column) const;
  /// Of a text or a blob, until the next row.
  [[nodiscard]] std::string_view bytes(int column) const;

  /// The furthest byte of the file that has been read.
  [[nodiscard]] std::uint64_t reach() const;

 private:
  void check(int status) const;

  std::unique_ptr<Storage> storage_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

}  // namespace driftlab::io
