#!/bin/sh
# Add agloss, from the folder that this script is in, to this user's menu, and open .agloss files with it.
# With --remove, undo that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/agloss.desktop
type=$data/mime/packages/agloss-project.xml
icon=$data/icons/hicolor/scalable/apps/agloss.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$type" "$icon"
else
    mkdir -p "$(dirname "$entry")" "$(dirname "$type")" "$(dirname "$icon")"
    cp "$here/agloss-project.xml" "$type"
    cp "$here/agloss.svg" "$icon"
    # A desktop entry has its own quoting, inside that of its strings.
    program=$(printf '%s' "$here/agloss" | sed -e 's/\\/\\\\\\\\/g' -e 's/["`$]/\\\\&/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$here/agloss.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
