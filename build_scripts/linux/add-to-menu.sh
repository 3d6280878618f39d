#!/bin/sh
# Adds this copy of PrePost to your applications menu, and lets it open .prepost files. Needs no administrator.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages"
{
  grep -v -e '^Exec=' -e '^Icon=' "$here/prepost.desktop"
  printf 'Exec="%s/PrePost" %%f\nIcon=%s/prepost.png\n' "$here" "$here"
} > "$data/applications/prepost.desktop"
cat > "$data/mime/packages/prepost.xml" <<'XML'
<?xml version="1.0"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-prepost-study"><comment>PrePost study</comment><glob pattern="*.prepost"/></mime-type>
</mime-info>
XML
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
echo "PrePost is in your applications menu."
