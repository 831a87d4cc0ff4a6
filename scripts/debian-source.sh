#!/usr/bin/env bash
# Prints the folder of a third-party source tree, after fetching it into the user's cache from Debian's source archive.
# Usage: debian-source.sh PACKAGE TARBALL SHA256
#
# Debian's -dev packages hold only native binaries of these libraries, and WebAssembly needs their sources. apt gets a
# private state and the mirror that the machine already uses; the machine's own configuration is not touched.
set -euo pipefail
package=$1 tarball=$2 checksum=$3
folder="${XDG_CACHE_HOME:-$HOME/.cache}/driftlab/sources/${tarball%%.orig.*}"

if [ ! -d "$folder" ]; then
  # shellcheck disable=SC2016 # $(REPO_URI) is apt's field, not the shell's
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror; try apt-get update" >&2; exit 1; }
  echo "Fetching the source of $package" >&2
  mkdir -p "$(dirname "$folder")"
  work=$(mktemp -d "$folder.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  mkdir -p "$work"/{parts,lists/partial,cache,tree}
  # The tarball is pinned by its checksum, so the index needs no key that this release may lack.
  echo "deb-src [trusted=yes] $mirror trixie main" >"$work/sources.list"
  apt=(apt-get -qq -o "Dir::Etc::SourceParts=$work/parts" -o "Dir::Etc::SourceList=$work/sources.list"
    -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
  (
    cd "$work"
    "${apt[@]}" update
    "${apt[@]}" source --tar-only --download-only --only-source "$package"
    echo "$checksum  $tarball" | sha256sum --check --quiet
    tar -xf "$tarball" -C tree --strip-components=1
    if [ "$package" = sqlite3 ]; then
      # SQLite's own makefile joins its sources into the one file that is compiled.
      mv tree repository && mkdir joined tree
      (cd joined && ../repository/configure && make sqlite3.c) >joined.log 2>&1 || { cat joined.log && exit 1; }
      cp joined/sqlite3.[ch] repository/LICENSE.md tree
    fi
  ) >&2
  mv "$work/tree" "$folder"
fi
echo "$folder"
