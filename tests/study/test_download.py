import hashlib
import io
import tarfile
from dataclasses import replace

import pytest
from local_server import serving

from study.data.archives import read_folder
from study.data.download import download
from study.data.transfer import DownloadError
from study.remotes import Archive, File, Folder

CONTENT = bytes(range(256)) * 1500
PIECES = {f"p{i}.psv": f"HR|{i}\n".encode() for i in range(10, 30)}


def digest(content):
    return hashlib.sha256(content).hexdigest()


def packed(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    with serving({"set/a.bin": CONTENT, **PIECES}) as running:
        yield running


def one_file(server, *names):
    urls = tuple(f"{server.url}/{name}" for name in names or ["set/a.bin"])
    return File("set/a.bin", urls, digest(CONTENT))


def folder(server):
    whole = digest(b"".join(PIECES.values()))
    return Folder("set/all.tar.gz", (f"{server.url}/",), whole, "p{}.psv", range(10, 30), "HR|")


@pytest.mark.parametrize("faults", [[], ["cut"], ["corrupt"], ["busy", "cut", "cut"], ["gzip"]])
def test_recovers_from_faults(faults, server, tmp_path):
    server.faults = list(faults)
    download(one_file(server), tmp_path)
    assert [path.read_bytes() for path in (tmp_path / "set").iterdir()] == [CONTENT]


@pytest.mark.parametrize(("fault", "reason"), [("cut", "IncompleteRead"), ("corrupt", "corrupt")])
def test_a_lasting_fault_leaves_no_file(fault, reason, server, tmp_path):
    server.faults = [fault] * 9
    with pytest.raises(DownloadError, match=reason):
        download(one_file(server), tmp_path)
    assert not (tmp_path / "set/a.bin").exists()


def test_falls_back_on_the_second_url(server, tmp_path):
    download(one_file(server, "gone", "set/a.bin"), tmp_path)
    assert (tmp_path / "set/a.bin").read_bytes() == CONTENT


def test_without_a_connection_the_message_names_file_url_and_option(server, tmp_path):
    server.shutdown()
    server.server_close()
    with pytest.raises(DownloadError, match=f"a.bin from {server.url}/set/a.bin .*data_mirror="):
        download(one_file(server), tmp_path)


def test_mirrors(server, tmp_path):
    remote = one_file(server, "gone")
    download(remote, tmp_path / "first", server.url)
    download(remote, tmp_path / "second", str(tmp_path / "first"))
    assert (tmp_path / "second/set/a.bin").read_bytes() == CONTENT
    (tmp_path / "first/set/a.bin").write_bytes(b"other")
    with pytest.raises(DownloadError, match="corrupt"):
        download(remote, tmp_path / "third", str(tmp_path / "first"))


@pytest.mark.parametrize("folder", ["in/", "", "./other/"])
def test_archive_keeps_only_the_members_asked_for_in_any_folder(folder, server, tmp_path):
    server.files["all.tar.gz"] = packed({f"{folder}a": CONTENT, f"{folder}b": b"no"})
    members = {"set/in/a": digest(CONTENT)}
    download(Archive("set", (f"{server.url}/gone", f"{server.url}/all.tar.gz"), members), tmp_path)
    assert {path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == {CONTENT}


def test_many_small_files_resume(server, tmp_path):
    last = server.files.pop("p29.psv")
    with pytest.raises(DownloadError, match=r"p29\.psv"):
        download(folder(server), tmp_path)
    server.files["p29.psv"], server.requests = last, []
    download(folder(server), tmp_path)
    assert server.requests == ["p29.psv"]
    assert read_folder(tmp_path / "set/all.tar.gz") == PIECES


def test_many_small_files_are_checked_by_content(server, tmp_path):
    server.files["set/all.tar.gz"] = packed({f"B/{n}": PIECES[n] for n in reversed(PIECES)})
    download(folder(server), tmp_path / "mirrored", server.url)
    assert read_folder(tmp_path / "mirrored/set/all.tar.gz") == PIECES
    server.files["p12.psv"] = b"HR|changed\n"
    with pytest.raises(DownloadError, match="corrupt"):
        download(folder(server), tmp_path)
    assert not list((tmp_path / "kept").iterdir())


def test_a_mirror_as_a_file_url_with_a_space(server, tmp_path):
    download(one_file(server), tmp_path / "my data")
    download(one_file(server, "gone"), tmp_path / "second", (tmp_path / "my data").as_uri())
    assert (tmp_path / "second/set/a.bin").read_bytes() == CONTENT


def test_many_small_files_stay_with_the_host_that_works(server, tmp_path):
    with serving({}) as empty:
        remote = replace(folder(server), urls=(f"{empty.url}/", f"{server.url}/"))
        download(remote, tmp_path)
    assert len(empty.requests) == 1
