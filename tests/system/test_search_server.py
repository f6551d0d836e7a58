"""A library on a real search server: moving, sharing, overload, outages and access."""

import hashlib
import os
import shutil
import sqlite3
import ssl
import threading
from base64 import b64encode
from contextlib import closing

import pytest
import trustme
import yaml

from analyzers.errors import EngineError
from indexer.catalogue.settings import setting
from indexer.engines import clients
from indexer.engines.contract import PageRecords, Record
from indexer.engines.server import ServerEngine
from indexer.maintenance import checks
from indexer.store import Store
from tanqib import InputError, Library, LibraryError
from tests.support.pages import findings
from tests.support.running import eventually, started, tanqib
from tests.support.servers import ROOT, SearchServer

PASSWORD = "a password for one test"


def page_with(id_):
    return PageRecords(1, "shelf", [Record(id_, 0, "wa")])


def indices(server, store):
    return list(server.ask("GET", f"/{setting(store.db, 'alias')}-*/_mapping").json())


def clauses_in(query):
    if isinstance(query, list):
        return sum(map(clauses_in, query))
    if not isinstance(query, dict):
        return 0
    is_a_clause = query.keys() & {"term", "terms", "prefix", "regexp", "match_all", "match_none"}
    return 1 if is_a_clause else clauses_in(list(query.values()))


def test_a_library_moves_there_and_back_with_the_same_hits(server, folder, store, indexed):
    assert tanqib("reindex", "--engine", server.address, "--library", folder).returncode == 0
    assert (store.index.engine_name, list(folder.glob("index"))) == (server.address, [])
    assert findings(folder) == findings(indexed)
    assert not list(checks.problems(store))
    (before,) = indices(server, store)
    store.builder.reindex()
    (after,) = indices(server, store)
    assert before != after
    store.builder.reindex("sqlite")
    assert indices(server, store) == []
    assert findings(folder) == findings(indexed)


def test_a_search_takes_four_requests_at_most(server, folder, library, monkeypatch):
    def counted(engine, requests):
        rounds.append(requests)
        return send(engine, requests)

    queries = "كتاب", "في", "الطائرة", '"كتاب قديم في تاريخ"', "الشيخ سافر دمشق", "بغداد OR دمشق", "*كتا?ه"
    queries += ("و الكتاب", "إبرهيم")
    monkeypatch.setattr("search_api.retrieval.clauses._WORTH_LEAVING", 2)  # so that some words are common
    expected = [library.search(query, facets=True) for query in queries]
    with closing(Store(folder)) as store:
        store.builder.reindex(server.address)
    send = ServerEngine._search
    monkeypatch.setattr(ServerEngine, "_search", counted)
    for query, embedded in zip(queries, expected, strict=True):
        rounds = []
        found = library.search(query, facets=True)
        assert (found, found.facets, found.expected) == (embedded, embedded.facets, embedded.expected)
        assert 0 < len(rounds) <= 4, query
        # Under half of the 1,024 that a server takes, since a request for facets cannot be parted.
        assert max(clauses_in(search.get("query")) for searches in rounds for search in searches) < 512, query


def test_what_is_remembered_of_a_server_goes_when_another_process_writes(server, folder, library, arabic):
    def shown_count():
        return library.search("الشيخ", explain=True)[0].why[0].count

    with closing(Store(folder)) as store:
        store.builder.reindex(server.address)
    before = shown_count()
    with Library(folder) as other:
        other.correct(arabic, 1, 1, other.lines(arabic, 1)[0].text + " الشيخ" * 5)
    assert shown_count() == before + 5


def test_a_copy_gets_an_index_of_its_own_and_a_moved_library_keeps_its(server, folder, arabic, tmp_path):
    with closing(Store(folder)) as store:
        store.builder.reindex(server.address)
    with Library(shutil.copytree(folder, tmp_path / "copy")) as copy:
        with pytest.raises(LibraryError, match="tanqib reindex"):
            copy.search("كتاب")
        copy.index([])
        copy.correct(arabic, 1, 1, "زرافة")
        assert copy.search("زرافة")[0].sure
    with Library(folder.rename(tmp_path / "moved")) as moved:
        assert moved.search("تلاميذه")[0].sure
        assert not moved.search("زرافة", mode="exact")


def test_a_busy_server_is_waited_for_and_a_refusal_is_reported(server):
    def block(kind, is_on):
        server.ask("PUT", "/busy/_settings", json={f"index.blocks.{kind}": is_on}).raise_for_status()

    (engine := ServerEngine(server.address, "busy")).rebuild([], "")
    block("read_only_allow_delete", True)  # each item is answered 429, as on a full disk
    threading.Timer(1, block, ("read_only_allow_delete", False)).start()
    engine.put([page_with(1)])
    assert engine.every("wa").ids.tolist() == [1]
    block("write", True)
    with pytest.raises(EngineError, match="cluster_block_exception"):
        engine.put([page_with(2)])


def test_a_lost_index_is_not_made_anew_by_a_write(server):
    with pytest.raises(EngineError, match="404"):
        ServerEngine(server.address, "lost").put([page_with(1)])
    assert server.ask("GET", "/lost").status_code == 404


def test_part_of_an_answer_is_never_taken_for_the_whole(server):
    settings = {"number_of_shards": 2, "routing.allocation.total_shards_per_node": 1}
    mappings = {"properties": {name: {"type": "long"} for name in ("id", "order")}}
    server.ask("PUT", "/half?timeout=2s", json={"settings": settings, "mappings": mappings})
    engine = ServerEngine(server.address, "half")
    with pytest.raises(EngineError, match="shard"):
        engine.first("wa", 9)
    with pytest.raises(EngineError, match="ran out of time"):
        engine._whole(server.ask("GET", "/half/_search").json() | {"timed_out": True})
    server.ask("DELETE", "/half")


def test_the_largest_queries_stay_within_a_servers_limits(server, folder, library):
    words = [
        "فسيكفيكهمالمستشرقينبطبقاتظفغقنمهويثجخذزض",
        *(f"كتاب{letter}{other}" for letter in "ابتجدرسعلم" for other in "ابتجدرسعلم"),
    ]
    queries = [words[0], " OR ".join(["بغداد", *words]), " ".join(["دمشق", *words]), f'"{" ".join(words * 3)}"']
    here = [library.search(query, mode=mode) for query in queries for mode in ("auto", "root")]
    assert tanqib("reindex", "--engine", server.address, "--library", folder).returncode == 0
    assert [library.search(query, mode=mode) for query in queries for mode in ("auto", "root")] == here


def test_a_format_1_index_on_a_server_is_rebuilt_there(server, tmp_path):
    shutil.unpack_archive(ROOT / "tests" / "formats" / "1.zip", tmp_path)
    with closing(sqlite3.connect(tmp_path / "catalogue.sqlite")) as db, db:
        settings = {"engine": server.address, "alias": "tanqib-old", "home": str(tmp_path)}
        db.executemany("REPLACE INTO settings VALUES (?, ?)", settings.items())
        (identity,) = db.execute("SELECT value FROM settings WHERE name = 'index'").fetchone()
    old = {"aliases": {"tanqib-old": {}}, "mappings": {"_meta": {"identity": identity}}}
    server.ask("PUT", "/tanqib-old-1", json=old).raise_for_status()
    searched = tanqib("search", '"الجسر القديم"', "--library", tmp_path)
    assert ("4 of 4 pages" in searched.stderr, "الجسر القديم" in searched.stdout) == (True, True)
    assert server.ask("GET", "/tanqib-old-1").status_code == 404


@pytest.mark.parametrize("address", ["https://name:secret@localhost", "localhost:9200", "http://[", "http://h?secret"])
def test_an_address_with_a_secret_or_a_fault_is_refused_unshown(store, address):
    with pytest.raises(InputError) as refusal:
        store.builder.reindex(address)
    assert ":secret" not in str(refusal.value)
    assert store.index.engine_name == "sqlite"


@pytest.fixture(scope="module")
def guarded():
    authority = trustme.CA()
    certificate = authority.issue_cert("127.0.0.1")
    authority.configure_trust(trust := ssl.create_default_context())
    salt = os.urandom(32)
    digest = hashlib.pbkdf2_hmac("sha512", PASSWORD.encode(), salt, 10_000, 32)
    role = {
        "indices": [{"names": ["tanqib-*"], "privileges": ["manage", "read", "write"]}],
        "cluster": ["cluster:monitor/health"],  # for the tests alone
    }
    files = {
        "key.pem": certificate.private_key_pem.bytes(),
        "own.pem": certificate.cert_chain_pems[0].bytes(),
        "ca.pem": authority.cert_pem.bytes(),
        "users": b"tanqib:{PBKDF2}10000$%s$%s" % (b64encode(salt), b64encode(digest)),
        "users_roles": b"tanqib:tanqib",
        "roles.yml": yaml.dump({"tanqib": role}).encode(),
    }
    settings = ["enabled=true", "http.ssl.enabled=true", "http.ssl.key=key.pem", "http.ssl.certificate=own.pem"]
    settings = [f"xpack.security.{name}" for name in (*settings, "autoconfiguration.enabled=false")]
    yield (running := SearchServer("elasticsearch", settings, files, "https", trust).start(auth=("tanqib", PASSWORD)))
    running.remove()


def test_passwords_keys_and_a_private_authority(guarded, folder, indexed):
    def run(*arguments, **environment):
        result = tanqib(*arguments, "--library", folder, env=os.environ | environment)
        assert not any(secret in result.stderr for secret in (PASSWORD, key, "Traceback"))
        return result

    key = b64encode(b"an-id:never issued").decode()  # this distribution lacks the module that issuing one needs
    trusting, move = (
        {clients.CA_FILE: str(guarded.folder / "config" / "ca.pem")},
        ("reindex", "--engine", guarded.address),
    )
    assert "CERTIFICATE_VERIFY_FAILED" in run(*move).stderr
    assert clients.PASSWORD in run(*move, **trusting, **{clients.USER: "tanqib", clients.PASSWORD: "wrong"}).stderr
    assert run(*move, **trusting, **{clients.USER: "tanqib", clients.PASSWORD: PASSWORD}).returncode == 0
    assert "بغداد" in run("search", "بغداد", **trusting, **{clients.USER: "tanqib", clients.PASSWORD: PASSWORD}).stdout
    # The server says "missing" where it sees no credentials that it knows how to check.
    assert "missing authentication" in run("search", "بغداد", **trusting).stderr
    refusal = run("search", "بغداد", **trusting, **{clients.API_KEY: key}).stderr
    assert ("401" in refusal, "unable to authenticate" in refusal) == (True, True), refusal
    stored = b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())
    assert not any(secret.encode() in stored for secret in (PASSWORD, key))


def test_a_server_killed_during_a_bulk_write(guarded, tmp_path, scans, indexed, monkeypatch):
    def writes_begun():
        stats = guarded.ask("GET", f"/{alias}/_stats/indexing", auth=("tanqib", PASSWORD)).json()
        return stats["_all"]["primaries"]["indexing"]["index_total"]

    for name, value in {
        clients.CA_FILE: guarded.folder / "config" / "ca.pem",
        clients.USER: "tanqib",
        clients.PASSWORD: PASSWORD,
    }.items():
        monkeypatch.setenv(name, str(value))
    with closing(Store(tmp_path)) as store:
        store.builder.reindex(guarded.address)
        alias = setting(store.db, "alias")
    # Held in its back-off after a bulk request, the indexer is sure to be in mid-write when the server dies.
    block = {"index.blocks.read_only_allow_delete": True}
    guarded.ask("PUT", f"/{alias}/_settings", json=block, auth=("tanqib", PASSWORD)).raise_for_status()
    with started("index", scans, "--workers", 1, "--library", tmp_path) as indexer, closing(Store(tmp_path)) as store:
        eventually(lambda: store.db.value("SELECT 1 FROM vocabulary WHERE seen"))
        assert writes_begun() == 0
        guarded.kill()
        assert "Pages kept, to be made searchable once it is back: 4" in indexer.communicate()[1]
        assert indexer.returncode == 1
    down = tanqib("search", "كتاب", "--library", tmp_path)
    assert (down.returncode, f"{guarded.address} cannot be reached" in down.stderr) == (4, True)
    guarded.start(auth=("tanqib", PASSWORD))
    guarded.ask("PUT", f"/{alias}/_settings", json=dict.fromkeys(block, False), auth=("tanqib", PASSWORD))
    assert "Pages read: 0" in tanqib("index", scans, "--library", tmp_path).stderr
    assert tanqib("check", "--library", tmp_path).returncode == 0
    assert findings(tmp_path) == findings(indexed)
