# Sourced by the commands in this folder. Everything they build goes under .build/.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
build=$root/.build
mkdir -p "$build/library"
export R_LIBS="$build/library${R_LIBS:+:$R_LIBS}"
export MAKEFLAGS=${MAKEFLAGS:--j$(getconf _NPROCESSORS_ONLN)}
export CCACHE_DIR=${CCACHE_DIR:-$build/ccache} OPENMS_DISABLE_UPDATE_CHECK=ON
export PROTEOSHIFT_DATA=${PROTEOSHIFT_DATA:-$root/../shared/data}

command -v Rscript >/dev/null || { echo "R 4.2 or later is needed on the PATH." >&2; exit 1; }

step() { printf '\n== %s\n' "$*"; }

# install_needs demo|test|benchmark|coverage
install_needs() { Rscript tools/install-needs.R "$1" "$build/library"; }

cpp_files() { find src inst/include tools \( -name '*.cpp' -o -name '*.h' \) ! -name RcppExports.cpp; }

# copy_source FOLDER: the package's own files. R CMD build would first copy all of .build/ too.
copy_source() {
  mkdir -p "$1"
  tar -c -C "$root" --exclude=./.build --exclude=./.git --exclude=./demo-output . | tar -x -C "$1"
}

checksum() { find "$@" -type f ! -name '*.o' ! -name '*.so' -exec cksum {} + | LC_ALL=C sort; }

# install_package LIBRARY [MAKEVARS]: compiles only if C++, a header or the flags have changed, and
# installs only if anything has. It works on a copy, so that no object lands in src/.
install_package() {
  local library=$1 makevars=${2:-} copy compiled all
  copy=$build/source-$(basename "$library")
  compiled=$({ R --version; checksum src inst/include $makevars; } | cksum)
  all=$({ echo "$compiled"; checksum DESCRIPTION NAMESPACE R man inst; } | cksum)
  if [ -d "$library/proteoshift" ] && [ "$(cat "$copy/all" 2>/dev/null)" = "$all" ]; then
    echo "proteoshift is up to date."
    return
  fi
  if [ "$(cat "$copy/compiled" 2>/dev/null)" != "$compiled" ]; then
    echo "Compiling proteoshift, which takes a minute or two."
    rm -rf "$copy"
    mkdir -p "$copy/proteoshift/src"
    cp src/*.cpp src/*.h src/Makevars* "$copy/proteoshift/src"
    echo "$compiled" >"$copy/compiled"
  fi
  mkdir -p "$library"
  rm -rf "$copy"/proteoshift/{R,man,inst} "$copy/all" "$library/00LOCK-proteoshift"
  cp -R DESCRIPTION NAMESPACE LICENSE R man inst "$copy/proteoshift"
  # R CMD check reads the symbol tables.
  if ! env _R_SHLIB_BUILD_OBJECTS_SYMBOL_TABLES_=true ${makevars:+R_MAKEVARS_USER="$root/$makevars"} \
    R CMD INSTALL --no-test-load -l "$library" "$copy/proteoshift" >"$copy/install.log" 2>&1; then
    cat "$copy/install.log" >&2
    return 1
  fi
  echo "$all" >"$copy/all"
}
