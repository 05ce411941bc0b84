# What .ci/run and .ci/windows share. Both read it from the top of the checkout.

HAR_TIDY_TEST_DATA="$(cd "${HAR_TIDY_TEST_DATA:-../shared/data}" && pwd)"
export HAR_TIDY_TEST_DATA

# A warning from our code fails CI. It must not fail a newcomer who has a newer Python or pandas.
export PYTEST_ADDOPTS="-o filterwarnings=error:::har_tidy"

# Python keeps what it compiles, and the test processes do not compete with their own threads.
unset PYTHONDONTWRITEBYTECODE
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

# Install Debian packages. apt allows one install at a time, so a second one waits its turn.
apt_install() {
  (
    flock 9 && apt-get update -qq &&
      DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" > /dev/null
  ) 9< /etc/apt
}

# Make a virtual environment with uv in it, and activate it.
new_environment() {
  python3 -m venv "$1"
  source "$1/bin/activate"
  python -m pip install --quiet uv
}

# uv installs minutes sooner than pip, but does not share pip's settings.
install() {
  uv pip install --quiet "$@" || python -m pip install --quiet "$@"
}

# The test files on some topics, wherever they are: those in a folder of that name, and those whose
# own name begins with it. A topic without any is an error, so that none drops out unnoticed.
tests_of() {
  local topic files
  for topic in "$@"; do
    files="$(find tests -name 'test_*.py' \( -path "*/$topic/*" -o -name "test_$topic*" \) \
      -not -path 'tests/real/*')"
    if [ -z "$files" ]; then
      echo "There are no tests of $topic." >&2
      return 1
    fi
    echo "$files"
  done | sort -u
}
