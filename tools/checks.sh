# Sourced by tools/test. Each check is a function that fails, or adds a line of the numbers passed,
# failed and skipped to the file $counts. The longest come first, so that all end together.
ALL_CHECKS=(newest_r tests sanitizers platforms released lint vignettes r_cmd install fuzz format)

library=$build/strict
shared=$root/../shared
RELEASE=16da07e

passed() { echo 1 0 0 >>"$counts"; }

# What a contributor's machine lacks is skipped, but CI must have it.
unavailable() {
  echo "This needs $1."
  [ "${CI:-}" != true ] && echo 0 0 1 >>"$counts"
}

check_dependencies() { install_needs test; }

# The compiler as a type check, with -Wall -Wextra -Werror.
check_compiler() { install_package "$library" tools/strict.mk; }

check_tests() { Rscript tools/run-tests.R "$counts" "$@"; }

check_lint() { Rscript tools/lint.R && passed; }

check_format() { clang-format --dry-run --Werror $(cpp_files) && passed; }

# R CMD check, with the examples, on the build above.
check_r_cmd() (
  rm -rf "$build/check" && copy_source "$build/check/source" && cd "$build/check" &&
    R CMD build --no-build-vignettes source >/dev/null &&
    _R_CHECK_PKG_SIZES_=false R CMD check --no-manual --no-tests --ignore-vignettes \
      --install="check:$build/source-strict/install.log" -l "$library" proteoshift_*.tar.gz |
    grep -v '\.\.\. OK$' &&
    grep -q '^Status: OK' proteoshift.Rcheck/00check.log && passed
)

# The manual and the README's example.
check_vignettes() {
  rm -rf "$build/vignettes" && cp -R vignettes "$build/vignettes" &&
    Rscript -e 'for (f in commandArgs(TRUE)) rmarkdown::render(f, quiet = TRUE, envir = new.env())' \
      "$build"/vignettes/*.Rmd &&
    Rscript tools/readme.R "$build/vignettes/readme.png" >/dev/null && passed
}

# The test files of the R files that call C++.
kernel_tests() {
  grep -l 'cpp_[a-z0-9_]*(' R/*.R | sed 's|^R/\(.*\)\.R$|^\1$|' | paste -sd'|' -
}

# gcc_library NAME: its path, or the bare name if the compiler does not have it.
gcc_library() { $(R CMD config CXX17) -print-file-name="$1"; }

has_sanitizers() { [ "$(uname)" = Linux ] && [ -f "$(gcc_library libasan.so)" ]; }

# Those tests under AddressSanitizer and UBSan. R itself is not built with the sanitizers, so their
# runtime has to be loaded first.
check_sanitizers() {
  if ! has_sanitizers; then
    unavailable "GCC's sanitizers on Linux"
    return
  fi
  local runtime
  runtime="$(gcc_library libasan.so) $(gcc_library libstdc++.so)"
  install_package "$build/sanitized" tools/sanitize.mk &&
    R_LIBS="$build/sanitized:$R_LIBS" LD_PRELOAD=$runtime NOT_CRAN=false \
      ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
      Rscript tools/run-tests.R "$counts" "$(kernel_tests)"
}

# A short seeded run of the fuzzer for mzML, under the same sanitizers.
check_fuzz() {
  if ! has_sanitizers; then
    unavailable "GCC's sanitizers on Linux"
  else
    tools/fuzz 2000 1 && passed
  fi
}

# The last release's examples and saved objects still work.
check_released() {
  if [ ! -x "$shared/tools/check-released" ]; then
    unavailable "the project's shared tools"
  elif ! git cat-file -e $RELEASE 2>/dev/null; then
    echo "This copy has no history, so only the release's saved results in the tests are tried."
    echo 0 0 1 >>"$counts"
  else
    R_MAKEVARS_USER=$root/tools/quick.mk "$shared/tools/check-released" "$library" $RELEASE && passed
  fi
}

# The kernels give the same answers with clang, on Windows and on ARM.
check_platforms() {
  if ! command -v apt-get >/dev/null; then
    unavailable "Debian's cross-compilers"
  else
    tools/platforms && passed
  fi
}

check_newest_r() {
  if ! command -v micromamba >/dev/null; then
    unavailable micromamba
  else
    tools/newest-r "$counts"
  fi
}

check_install() { tools/try-install && passed; }
