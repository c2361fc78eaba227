"""The macOS app: its document type, and the archive that carries it."""

import subprocess
from pathlib import Path

IDENTIFIER = "pooldesk.PoolDesk"
_RUN_TYPE = "pooldesk.run"

PROPERTIES = {
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "PoolDesk run",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "pooldesk.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_RUN_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _RUN_TYPE,
            "UTTypeDescription": "PoolDesk run",
            "UTTypeConformsTo": ["public.data", "public.content"],
            "UTTypeTagSpecification": {"public.filename-extension": ["pooldesk"]},
        }
    ],
    "NSPrincipalClass": "NSApplication",
}


def package(app: Path, archive: Path) -> None:
    # Python's zipfile would lose the links inside the app, and with them its signature.
    subprocess.run(["ditto", "-c", "-k", "--keepParent", app, archive], check=True)
