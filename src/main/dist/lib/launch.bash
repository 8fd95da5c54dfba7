# shellcheck shell=bash
# Starts Unknot's JVM, for the launchers of a checkout and of an installation.
#   JAVA_HOME         the JDK to use; by default, that of the java on the PATH
#   UNKNOT_JAVA_OPTS  more flags for the JVM, such as -Xmx8g

# Statuses 0 and 1 are verdicts, so nothing that goes wrong here may end in either.
fail() {
  printf 'unknot: error: %s\n' "$1" >&2
  exit 2
}
trap 'fail "the launcher failed at line $LINENO of $0"' ERR

if [[ -n ${JAVA_HOME:-} ]]; then
  java=$JAVA_HOME/bin/java
  [[ -x $java ]] || fail "there is no $java; set JAVA_HOME to a JDK 17 or newer"
else
  java=$(command -v java) || fail 'java was not found; install a JDK 17 or newer'
fi
java=$(readlink -f -- "$java")

# For what is derived from a folder that the user cannot write to.
# shellcheck disable=SC2034 # The launchers read it.
case ${XDG_CACHE_HOME:-} in
  /*) user_cache=$XDG_CACHE_HOME/unknot ;;
  *) user_cache=${HOME:-/nonexistent}/.cache/unknot ;;
esac

main_class=dev.unknot.cli.Main
crash_log=${TMPDIR:-/tmp}/unknot-crash
jvm_flags=(
  -XX:+UseParallelGC -XX:InitialRAMPercentage=12 -XX:MaxRAMPercentage=70
  # Fresh pages cost more than collections do, and what survives one collection mostly stays.
  # The size policy must stay adaptive: without it a full old generation may never grow.
  -Xmn160m -XX:InitialTenuringThreshold=1 -XX:MaxTenuringThreshold=1
  # The work is spread over so much code that the optimising compiler takes longer than it saves.
  -XX:TieredStopAtLevel=1
  -XX:-UsePerfData -XX:-CreateCoredumpOnCrash "-XX:ErrorFile=$crash_log-%p.log"
  -XX:+DisplayVMOutputToStderr -Xlog:disable --enable-native-access=ALL-UNNAMED
)

# Java can open only files whose names fit its locale, so it gets UTF-8 whatever the user has.
# A captured build gets the user's own setting back. Java on macOS always takes names as UTF-8.
in_utf8=(env)
if [[ $OSTYPE != darwin* ]]; then
  in_utf8+=(LC_ALL=C.UTF-8)
  jvm_flags+=(-XX:+UseTransparentHugePages "-Dunknot.caller.locale=${LC_ALL+=$LC_ALL}")
fi

# use_archives PARENT: sets archives to a folder in it. A class-data archive fits only one JVM.
use_archives() {
  archives=$1/classes${java//[^A-Za-z0-9]/-}
}

# has_archives CLASSPATH
has_archives() {
  [[ $archives/done -nt $java && ! ${1%%:*} -nt $archives/done ]]
}

# make_archives ROOT CLASSPATH: archives the classes that a small run loads.
# Without the archives, runs only start more slowly.
make_archives() {
  local process
  mkdir -p "$archives" 2>/dev/null && [[ -w $archives ]] || return 0
  (
    # The user's own configuration must not stop this run.
    cd "$1" || exit
    "${in_utf8[@]}" "$java" "${jvm_flags[@]}" -cp "$2" \
      "-XX:DumpLoadedClassList=$archives/main.list" \
      "-Dunknot.worker.flag=-XX:DumpLoadedClassList=$archives/worker.list" \
      dev.unknot.cli.Main check bitcode-samples/abba.bc || true
    for process in main worker; do
      if "${in_utf8[@]}" "$java" -Xshare:dump --enable-native-access=ALL-UNNAMED -cp "$2" \
        "-XX:SharedClassListFile=$archives/$process.list" \
        "-XX:SharedArchiveFile=$archives/$process.$$"; then
        mv -f "$archives/$process.$$" "$archives/$process.jsa"
      fi &
    done
    wait
  ) >"$archives/log" 2>&1 </dev/null 9>&-
  : >"$archives/done"
}

# The lock only saves work: without flock, two launchers at once do not collide either.
take_lock() {
  if command -v flock >/dev/null; then flock 9; fi
}

# The JVM runs in the background only so that this script can pass signals on to it.
stop() {
  trap - "$1"
  kill -TERM "$jvm" 2>/dev/null || true
  wait "$jvm" || true
  kill -s "$1" $$
}

# launch CLASSPATH ARGUMENT...: does not return.
launch() {
  local classpath=$1 options terminals='' status=0 status_base=64
  shift
  local command=("${in_utf8[@]}" "$java" "${jvm_flags[@]}" -cp "$classpath")
  if [[ -f $archives/main.jsa && -f $archives/worker.jsa ]]; then
    command+=("-XX:SharedArchiveFile=$archives/main.jsa")
    command+=("-Dunknot.worker.flag=-XX:SharedArchiveFile=$archives/worker.jsa")
  fi
  [[ ! -t 1 ]] || terminals+=out,
  [[ ! -t 2 ]] || terminals+=err
  command+=("-Dunknot.terminals=$terminals")
  if [[ ${UNKNOT_JAVA_OPTS:-} == *[![:space:]]* ]]; then
    read -r -a options <<<"$UNKNOT_JAVA_OPTS"
    command+=("${options[@]}")
  fi

  # A capture's status is its build's, which can be any number, so it goes straight through.
  if [[ ${1:-} == capture ]]; then
    exec "${command[@]}" "$main_class" "$@"
  fi

  # A JVM that cannot start, or that crashes, may exit with 1. Ours adds this to its real status.
  command+=("-Dunknot.status.base=$status_base" "$main_class" "$@")
  # The JVM should end even if this script is killed outright.
  if setpriv --pdeathsig TERM true 2>/dev/null; then
    command=(setpriv --pdeathsig TERM "${command[@]}")
  fi
  (
    trap - INT QUIT
    exec "${command[@]}"
  ) <&0 &
  jvm=$!
  trap 'stop INT' INT
  trap 'stop TERM' TERM
  trap 'stop HUP' HUP
  wait "$jvm" 2>/dev/null || status=$?

  if ((status >= status_base && status <= status_base + 3)); then
    exit $((status - status_base))
  elif ((status == 128 + 9)); then
    fail 'the JVM was killed, perhaps for lack of memory; set a limit, as in UNKNOT_JAVA_OPTS=-Xmx4g'
  elif [[ -f $crash_log-$jvm.log ]]; then
    fail "the JVM crashed; please report this, with $crash_log-$jvm.log"
  fi
  fail "the JVM failed with status $status; check that $java is 17 or newer, and UNKNOT_JAVA_OPTS"
}
