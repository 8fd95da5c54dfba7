# shellcheck shell=bash
# For the launchers of a checkout: builds it if the sources have changed, and sets classpath.

script=$(readlink -f -- "${BASH_SOURCE[0]}") || exit 2
root=${script%/*/*}
# shellcheck source=src/main/dist/lib/launch.bash
source "$root/src/main/dist/lib/launch.bash" || exit 2

# Sets build and classpath, and succeeds if that build is whole and newer than the sources.
find_build() {
  local name libraries library
  [[ -f $builds/current ]] && read -r name <"$builds/current" || return 1
  build=$builds/$name
  [[ -f $build/unknot.jar && -f $build/libraries ]] || return 1
  classpath=$build/unknot.jar:$(<"$build/libraries")
  use_archives "$build"
  IFS=: read -r -a libraries <<<"$classpath"
  for library in "${libraries[@]}"; do
    [[ -f $library ]] || return 1
  done
  # Folders count too, since deleting a file changes only its folder.
  [[ -z $(find "$root"/src/{main,tools} "$root/pom.xml" "$script" -newer "$build/started" -print -quit) ]]
}

# Each build has a folder of its own, so that runs of an earlier one are not disturbed.
make_build() {
  command -v mvn >/dev/null || fail 'mvn was not found; install Maven 3.6.3 or newer'
  echo 'unknot: building; the first time, Maven downloads about 200 MB' >&2
  build=$(mktemp -d "$builds/build-$(date +%Y%m%d%H%M%S)-XXXX")
  chmod go+rx "$build"
  : >"$build/started"
  if ! (cd "$root" && "${in_utf8[@]}" mvn --batch-mode --quiet \
    "-Dlauncher.directory=$build" compile jar:jar jar:jar@tools dependency:build-classpath) \
    >"$build/log" 2>&1 </dev/null 9>&-; then
    cat "$build/log" >&2
    rm -rf "$build"
    fail 'the build failed; it needs a JDK 17 or newer, and the first time a network'
  fi
  rm -rf "$build/classes"
  classpath=$build/unknot.jar:$(<"$build/libraries")
  use_archives "$build"
  echo "${build##*/}" >"$build/name"
  mv -f "$build/name" "$builds/current"

  local all=("$builds"/build-*) kept=3 i
  for ((i = 0; i < ${#all[@]} - kept; i++)); do
    [[ ${all[i]} == "$build" ]] || rm -rf "${all[i]}"
  done
}

is_ready() {
  find_build && { has_archives "$classpath" || [[ ! -w $build ]]; }
}

# Someone who cannot write to the checkout builds in their cache.
can_build() {
  mkdir -p "$builds" 2>/dev/null && [[ -w $builds ]]
}

builds=$root/target/launcher
if ! is_ready; then
  can_build || builds=$user_cache/checkout${root//[^A-Za-z0-9]/-}
  can_build || fail "cannot build in $root/target or $user_cache; set XDG_CACHE_HOME to a writable folder"
  {
    take_lock
    find_build || make_build
    has_archives "$classpath" || make_archives "$root" "$classpath"
  } 9>>"$builds/lock"
fi
