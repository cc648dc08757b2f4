"""Schedulers and workers started as separate processes, on loopback."""

import datetime
import ipaddress
import os
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client
from support import ROOT, cli, grid, run, wait_for, write_config

import tablegen

SMALL = grid(p1=[0.4, 0.5])


class Cluster:
    def __init__(self, folder):
        self.folder, self.file, self.processes = folder, folder / "scheduler.json", []

    def start(self, *words, **env):
        common = "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"
        self.processes.append(
            subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *common, f"--scheduler-file={self.file}"],
                env={**os.environ, **env},
                cwd=self.folder,
                stderr=subprocess.DEVNULL,
            )
        )
        return self.processes[-1]

    def scheduler(self, *words, **env):
        process = self.start("scheduler", "--port=0", *words, **env)
        wait_for(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        return process

    def worker(self, name, **env):
        return self.start("worker", f"--name={name}", "--nthreads=1", "--no-nanny", **env)

    def client(self, workers):
        client = Client(scheduler_file=str(self.file), set_as_default=False)
        client.wait_for_workers(workers, timeout=120)
        return client


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()


def without_tablegen(folder):
    (folder / "bare").mkdir()
    (folder / "bare" / "tablegen.py").write_text("raise ImportError('not installed here')")
    return {"PYTHONPATH": str(folder / "bare")}


def test_a_lost_worker_changes_nothing(cluster, tmp_path, client):
    config = grid(
        p0={"from": 0.02, "to": 0.9, "step": 0.01}, p1=None, delta=0.06, alpha=[0.01, 0.05, 0.1]
    )
    cluster.scheduler(**without_tablegen(tmp_path))  # the scheduler needs only Dask
    doomed = cluster.worker("doomed")
    cluster.worker("survivor")
    with cluster.client(2) as watcher, ThreadPoolExecutor() as pool:
        address = watcher.scheduler.address
        (victim,) = (
            a for a, w in watcher.scheduler_info()["workers"].items() if w["name"] == "doomed"
        )
        path = write_config(tmp_path / "a.yaml", config)
        build = pool.submit(run, "generate", path, "-o", tmp_path / "out", "--scheduler", address)
        wait_for(
            lambda: (
                list(tmp_path.glob("out.builds/parts/*.parquet")) and watcher.processing()[victim]
            )
        )
        doomed.kill()
        assert not (tmp_path / "out").exists()
        assert build.result().returncode == 0, build.result().stderr
    tablegen.generate(config, tmp_path / "local", client=client)
    assert tablegen.read(tmp_path / "out").rows == tablegen.read(tmp_path / "local").rows


def test_unfit_workers_are_named(cluster, tmp_path):
    shutil.copytree(ROOT / "tablegen", tmp_path / "other" / "tablegen")
    with (tmp_path / "other" / "tablegen" / "_search" / "simon.py").open("a") as file:
        file.write("# changed\n")
    cluster.scheduler()
    cluster.worker("good")
    cluster.worker("stale", PYTHONPATH=str(tmp_path / "other"))
    cluster.worker("bare", **without_tablegen(tmp_path))
    cluster.worker("barred")

    def bar(dask_worker):
        def refuse(*arguments, **options):
            raise PermissionError("Read-only file system")

        if dask_worker.name == "barred":
            from tablegen._catalogue import files

            files.write = refuse

    with cluster.client(4) as client, pytest.raises(tablegen.RunError) as caught:
        client.run(bar)
        tablegen.generate(SMALL, tmp_path / "out", client=client)
    said = {line.split()[1]: line for line in str(caught.value).splitlines()}
    assert said.keys() == {"stale", "bare", "barred"}
    assert "different tablegen code" in said["stale"]
    assert "cannot import" in said["bare"]
    assert "cannot write to the output" in said["barred"]


def test_a_worker_that_joins_late_is_checked_too(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr("tablegen._generate.cluster.check_workers", lambda *arguments: None)
    cluster.scheduler()
    cluster.worker("late", **without_tablegen(tmp_path))
    with pytest.raises(tablegen.RunError, match=r"worker late .* cannot import"):
        tablegen.generate(SMALL, tmp_path / "out", scheduler_file=cluster.file, timeout=120)


def test_no_cluster_no_workers_and_all_workers_lost(cluster, tmp_path, monkeypatch):
    config = write_config(tmp_path / "a.yaml", SMALL)

    def complaint(*options):
        result = cli("generate --timeout 1", config, "-o", tmp_path / "out", *options)
        assert result.exit_code == 1
        return result.stderr

    with socket.socket() as ours:  # bound, so nothing else is at this port, but not listening
        ours.bind(("127.0.0.1", 0))
        assert "cannot reach" in complaint("--scheduler", f"127.0.0.1:{ours.getsockname()[1]}")
    assert "no scheduler's address appeared" in complaint("--scheduler-file", cluster.file)
    scheduler = cluster.scheduler()
    assert "no workers for 1 s" in complaint("--scheduler-file", cluster.file)

    for said in "no workers for 1 s", "scheduler was lost":
        worker = cluster.worker(said[:2])
        cluster.client(1).close()
        victims = [worker, scheduler] if "lost" in said else [worker]

        def kill(*arguments, victims=victims):
            for victim in victims:
                victim.kill()

        monkeypatch.setattr("tablegen._generate.cluster.check_workers", kill)
        assert said in complaint("--scheduler-file", cluster.file)


def self_signed(folder):
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "tablegen test")])
    day, host = datetime.timedelta(1), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([host]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    secret = key.private_bytes(pem, form, serialization.NoEncryption())
    (folder / "tls.pem").write_bytes(certificate.public_bytes(pem) + secret)
    return str(folder / "tls.pem")


def test_tls_from_dasks_own_config(cluster, tmp_path):
    pem, prefix = self_signed(tmp_path), "DASK_DISTRIBUTED__COMM__"
    env = {f"{prefix}TLS__{role}__CERT": pem for role in ("CLIENT", "SCHEDULER", "WORKER")}
    env |= {f"{prefix}TLS__CA_FILE": pem, f"{prefix}REQUIRE_ENCRYPTION": "True"}
    cluster.scheduler("--protocol=tls", **env)
    cluster.start("worker", "--protocol=tls", "--nthreads=1", "--no-nanny", **env)
    assert '"address": "tls://127.0.0.1' in cluster.file.read_text()
    config = write_config(tmp_path / "a.yaml", SMALL)
    words = "generate", config, "-o", tmp_path / "out", "--scheduler-file", cluster.file

    refused = run(*words, "--timeout=2")
    assert refused.returncode
    assert "Traceback" not in refused.stderr
    done = run(*words, "--timeout=120", env={**os.environ, **env})
    assert done.returncode == 0, done.stderr
    assert tablegen.read(tmp_path / "out", p1=0.4).optimal["n"] == 43
