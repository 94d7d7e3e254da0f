#!/bin/sh
# Make sure that the tests have a Chromium: the one on PATH, else Debian's, else Playwright's own.
set -eu
python=$1

for name in chromium-headless-shell chromium chromium-browser; do
    if command -v "$name" >/dev/null; then
        exit 0
    fi
done
if [ "$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends chromium-headless-shell fonts-dejavu-core >/dev/null
else
    "$python" -m playwright install chromium
fi
