"""Runs a real search server on loopback, for trials and tests. Maven fetches it, with this machine's settings."""

import argparse
import fcntl
import hashlib
import os
import pwd
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ELASTICSEARCH, OPENSEARCH = "8.19.4", "2.19.6"
TRANSPORT_OFFSET = 100
_ZIP = f"org.elasticsearch.distribution.integ-test-zip:elasticsearch:{ELASTICSEARCH}:zip"
_ZIP_SHA256 = "553088b4c0f60f04d7c63da609aaeae372c483159f4fb8013599e91233aab0de"
_PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1"
_POM = """<project><modelVersion>4.0.0</modelVersion><groupId>local</groupId><artifactId>node</artifactId>
<version>1</version><dependencies>{}</dependencies></project>"""
_DEPENDENCY = "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
_NETTY_MODULE = f"""name=transport-netty4
description=HTTP and transport
version={OPENSEARCH}
opensearch.version={OPENSEARCH}
java.version=11
classname=org.opensearch.transport.Netty4Plugin
"""
_NETTY_POLICY = "grant { permission java.security.AllPermission; };\n"
_LOGGING = """appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = [%p] %m%n
rootLogger.level = info
rootLogger.appenderRef.console.ref = console
"""


def fetch_elasticsearch(home: Path) -> None:
    _maven(home.parent, f"{_PLUGIN}:copy", f"-Dartifact={_ZIP}", f"-DoutputDirectory={home.parent}")
    archive = home.parent / f"elasticsearch-{ELASTICSEARCH}.zip"
    if hashlib.sha256(archive.read_bytes()).hexdigest() != _ZIP_SHA256:
        sys.exit(f"{archive.name} has the wrong checksum, and was not run")
    shutil.unpack_archive(archive, home.parent)
    (home.parent / archive.stem).rename(home)
    for program in home.glob("bin/*"):
        program.chmod(0o755)


def fetch_opensearch(home: Path) -> None:
    """Its distribution is not on Maven Central, so a node is put together from its jars."""
    module = home / "modules" / "transport-netty4"
    for artifacts, folder in (
        (("org.opensearch:opensearch", "org.opensearch:opensearch-plugin-classloader"), home / "lib"),
        (("org.opensearch.plugin:transport-netty4-client",), module),
    ):
        wanted = [(*artifact.split(":"), OPENSEARCH) for artifact in artifacts]
        wanted.append(("org.apache.logging.log4j", "log4j-core", "2.25.4"))
        (home.parent / "pom.xml").write_text(_POM.format("".join(_DEPENDENCY.format(*artifact) for artifact in wanted)))
        _maven(home.parent, f"{_PLUGIN}:copy-dependencies", f"-DoutputDirectory={folder}")
    shared = {jar.name.rpartition("-")[0] for jar in home.glob("lib/*.jar")}
    for jar in module.glob("*.jar"):
        if jar.name.rpartition("-")[0] in shared:
            jar.unlink()
    (module / "plugin-descriptor.properties").write_text(_NETTY_MODULE)
    (module / "plugin-security.policy").write_text(_NETTY_POLICY)
    for name in ("bin", "config", "extensions", "plugins"):
        (home / name).mkdir()


def installed(kind: str, shelf: Path) -> Path:
    fcntl.flock(lock := os.open(shelf, os.O_RDONLY), fcntl.LOCK_EX)  # two servers may be started at once
    if not (home := shelf / f"{kind}-{ELASTICSEARCH if kind == 'elasticsearch' else OPENSEARCH}").exists():
        print(f"Fetching {home.name}", file=sys.stderr)
        with tempfile.TemporaryDirectory(dir=shelf) as scratch:
            (fetch_elasticsearch if kind == "elasticsearch" else fetch_opensearch)(fresh := Path(scratch, "home"))
            fresh.rename(home)
    os.close(lock)
    return home


def cluster_settings(port: int, ports: list[int]) -> list[str]:
    """For one of several nodes, each of which talks to the others on its own port plus 100, as is the custom."""
    return [
        "discovery.type=multi-node",
        f"cluster.name=tanqib-{min(ports)}",
        f"node.name=port-{port}",
        f"transport.port={port + TRANSPORT_OFFSET}",
        "discovery.seed_hosts=" + ",".join(f"127.0.0.1:{each + TRANSPORT_OFFSET}" for each in ports),
        "cluster.initial_master_nodes=" + ",".join(f"port-{each}" for each in ports),
    ]


def run(kind: str, home: Path, node: Path, port: int, heap: str, more: list[str]) -> None:
    """Replaces this process, so that whoever started it can stop the server by its id."""
    settings = {
        "discovery.type": "single-node",
        "network.host": "127.0.0.1",
        "http.port": port,
        "transport.port": 0,
        "path.data": node / "data",
        "path.logs": node / "logs",
        "cluster.routing.allocation.disk.threshold_enabled": "false",
        **({"xpack.security.enabled": "false"} if kind == "elasticsearch" else {}),
        **dict(setting.split("=", 1) for setting in more),
    }
    (config := node / "config").mkdir(exist_ok=True)
    for file in home.glob("config/*"):
        if file.is_file() and not (config / file.name).exists():
            shutil.copy(file, config)
    (config / "log4j2.properties").write_text(_LOGGING)
    for name in ("logs", "tmp"):
        (node / name).mkdir(exist_ok=True)
    options, memory = [f"-E{name}={value}" for name, value in settings.items()], [f"-Xms{heap}", f"-Xmx{heap}"]
    java = Path(shutil.which("java") or "").resolve()
    if kind == "elasticsearch":
        variables = {
            "ES_JAVA_HOME": java.parents[1],
            "ES_PATH_CONF": config,
            "ES_JAVA_OPTS": " ".join(memory),
            "ES_TMPDIR": node / "tmp",
        }
        os.environ.update({name: str(value) for name, value in variables.items()})
        command = [str(home / "bin" / "elasticsearch"), *options]
    else:
        paths = [f"-Dopensearch.path.home={home}", f"-Dopensearch.path.conf={config}", f"-Djava.io.tmpdir={node}/tmp"]
        command = [
            str(java),
            *memory,
            *paths,
            "-Dlog4j2.disable.jmx=true",
            "-cp",
            f"{home}/lib/*",
            "org.opensearch.bootstrap.OpenSearch",
            *options,
        ]
    os.chdir(node)
    os.execv(command[0], command)


def _maven(folder: Path, *arguments: str) -> None:
    command = ["mvn", "--batch-mode", "--quiet", "--strict-checksums", *arguments]
    if subprocess.run(command, cwd=folder, stdout=sys.stderr, check=False).returncode:
        sys.exit("Maven could not fetch the server")


def _own_folder(folder: Path, user: int) -> Path:
    """It lies in a shared place, where someone else may have made it first."""
    if not os.path.lexists(folder):
        folder.mkdir()
        os.chown(folder, user, -1)
    if folder.is_symlink() or folder.stat().st_uid != user:
        sys.exit(f"{folder} belongs to another user; remove it")
    return folder


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="./run search-server", description=__doc__)
    parser.add_argument("--port", type=int, default=9200)
    parser.add_argument("--kind", choices=("elasticsearch", "opensearch"), default="elasticsearch")
    parser.add_argument(
        "--data", type=Path, help="the node's folder; by default, one for each port in the temporary folder"
    )
    parser.add_argument(
        "--cluster", type=int, nargs="+", metavar="PORT", help="the ports of all of Elasticsearch's nodes"
    )
    parser.add_argument("--heap", default="1g")
    parser.add_argument("-E", action="append", default=[], metavar="NAME=VALUE", help="a setting of the server's own")
    given = parser.parse_args()
    if given.cluster:
        if given.port not in given.cluster or given.kind != "elasticsearch":
            parser.error("--cluster is for Elasticsearch, and must list this node's own --port too")
        if any(port + TRANSPORT_OFFSET in given.cluster for port in given.cluster):
            parser.error(f"a node also uses its port plus {TRANSPORT_OFFSET}, so no other may have that")
        given.E = [*cluster_settings(given.port, given.cluster), *given.E]
    os.umask(0o022)
    shelf = _own_folder(Path(tempfile.gettempdir(), f"tanqib-search-{os.geteuid()}"), os.geteuid())
    home, user = installed(given.kind, shelf), pwd.getpwnam("nobody") if os.geteuid() == 0 else None
    node = _own_folder(
        (given.data or shelf / f"{given.kind}-port-{given.port}").absolute(), user.pw_uid if user else os.geteuid()
    )
    if user:
        os.setgroups([])
        os.setgid(user.pw_gid)
        os.setuid(user.pw_uid)
        os.environ["HOME"] = str(node)
    print(
        f"{home.name} will answer at http://127.0.0.1:{given.port}; its data is in {node}", file=sys.stderr, flush=True
    )
    run(given.kind, home, node, given.port, given.heap, given.E)
