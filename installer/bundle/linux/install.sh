#!/bin/sh
# Installs PoolDesk for this user, or with --uninstall removes it. Runs and settings are never touched.
set -eu

here=$(cd "$(dirname "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
app=$HOME/.local/lib/pooldesk
link=$HOME/.local/bin/pooldesk
entry=$data/applications/pooldesk.desktop
file_type=$data/mime/packages/pooldesk.xml
icon=$data/icons/hicolor/scalable/apps/pooldesk.svg
parts="pooldesk _internal desktop licences install.sh"

remove_app() {
    for part in $parts; do rm -rf "${app:?}/$part"; done
}

refresh_desktop() {
    if command -v update-mime-database >/dev/null && [ -d "$data/mime/packages" ]; then
        update-mime-database "$data/mime"
    fi
    if command -v update-desktop-database >/dev/null && [ -d "$data/applications" ]; then
        update-desktop-database "$data/applications"
    fi
}

install_all() {
    mkdir -p "$app" "${link%/*}" "${entry%/*}" "${file_type%/*}" "${icon%/*}"
    if [ "$here" != "$(cd "$app" && pwd -P)" ]; then
        remove_app
        for part in $parts; do cp -RP "$here/$part" "$app/"; done
    fi
    # A desktop entry unescapes its command twice: once as a value, and once as a quoted word.
    quoted=$(printf '%s\n' "$app/pooldesk" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$app/desktop/pooldesk.desktop"; printf 'Exec="%s" %%f\n' "$quoted"; } >"$entry"
    cp "$app/desktop/pooldesk.xml" "$file_type"
    cp "$app/desktop/pooldesk.svg" "$icon"
    if [ ! -e "$link" ] && [ ! -L "$link" ]; then
        ln -s "$app/pooldesk" "$link"
    elif [ "$(readlink "$link")" != "$app/pooldesk" ]; then
        echo "$link is another program, and was left as it is."
    fi
    refresh_desktop
    echo "PoolDesk is in your applications menu. To remove it: $app/install.sh --uninstall"
}

uninstall_all() {
    if [ "$(readlink "$link")" = "$app/pooldesk" ]; then rm "$link"; fi
    rm -f "$entry" "$file_type" "$icon"
    remove_app
    if [ -d "$app" ] && [ -z "$(ls -A "$app")" ]; then rmdir "$app"; fi
    refresh_desktop
    echo "PoolDesk is removed. Your runs and settings are kept."
}

case "$*" in
    "") install_all ;;
    --uninstall) uninstall_all ;;
    *) echo "usage: install.sh [--uninstall]" >&2; exit 2 ;;
esac
