"""Write the files with which tests/store/test_formats.py checks that every released format still opens.

    python -m scripts.make_format_fixtures

Run it once for each new format. The files of a released format are never written again.
"""

import json
import tempfile
from pathlib import Path

from werkzeug.security import generate_password_hash

import hydrodash
from hydrodash.analysis.results import saving
from hydrodash.config import Config
from hydrodash.jobs import Queue
from hydrodash.store.archive import FORMAT
from hydrodash.store.backup import back_up
from hydrodash.store.migrate import REVISIONS
from tests.analysis.pairs import NOISY, ONE_PATH, RAIN
from tests.store.samples import fill_with_history, reported

FOLDER = Path(__file__).parent.parent / "tests" / "store" / "formats"


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    database, archive = FOLDER / f"database-{REVISIONS[-1]}.sqlite", FOLDER / f"project-{FORMAT}.zip"
    with tempfile.TemporaryDirectory() as home:
        queue = Queue(Config(home=Path(home), database_url=""))
        project_id = fill_with_history(queue)
        queue.store.users.add("ana", generate_password_hash("only for this test"), "editor")
        database.unlink(missing_ok=True)
        back_up(queue.store.database, database)
        archive.write_bytes(queue.store.export_project(project_id))
        for file in (database, archive):
            file.with_suffix(".json").write_text(
                json.dumps(reported(queue.store, project_id), indent=1) + "\n"
            )
        queue.broker.close()
        queue.store.database.close()
    if not (saved := FOLDER / f"result-{saving.FORMAT}.zip").exists():
        rain = RAIN[:700].copy()
        rain.attrs["synthetic"] = True
        hydrodash.calibrate(rain, NOISY[:700], **ONE_PATH).save(saved)


if __name__ == "__main__":
    main()
