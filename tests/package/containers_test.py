"""The Dockerfile, the compose file and the manifests, as far as they go with no engine."""

import json
import re
import unittest
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import yaml
from kubernetes.client import models

from installed import BUILD, SOURCE, Scratch, daemon, fetch, run

Tree = dict[str, Any]

DEPLOY = SOURCE / "deploy"
MASHZALD = BUILD / "bin/mashzald"
RECENT_NATS = SOURCE / "build-nats/nats-server"
DOCKERFILE = (DEPLOY / "Dockerfile").read_text().replace("\\\n", "")
MANIFESTS: dict[str, list[Tree]] = {
    path.name: list(yaml.safe_load_all(path.read_text())) for path in DEPLOY.glob("kubernetes/*")}
PROBES = "startupProbe", "livenessProbe", "readinessProbe"
# Kubernetes takes a number or a text for an `object`.
PLAIN_TYPES: dict[str, tuple[type, ...]] = {
    "str": (str,), "int": (int,), "bool": (bool,), "object": (int, str)}


def instruction(name: str) -> str:
    (found,) = re.findall(rf"(?m)^{name} (.*)$", DOCKERFILE)
    return str(found)


IMAGE_VARIABLES = dict(word.split("=") for word in instruction("ENV").split())
DATA = IMAGE_VARIABLES["MASHZALD_DATA"]
PORT = int(IMAGE_VARIABLES["MASHZALD_LISTEN"].lstrip(":"))


def check_shape(value: Any, kind: str, where: str) -> None:
    """Holds a value against a type of the Kubernetes API. Its models know what is required."""
    if kind in PLAIN_TYPES:
        assert type(value) in PLAIN_TYPES[kind], f"{where} is no {kind}"
    elif items := re.fullmatch(r"list\[(.*)\]|dict\(str, (.*)\)", kind):
        assert isinstance(value, list if items[1] else dict), f"{where} is no {kind}"
        for item in value if items[1] else value.values():
            check_shape(item, items[1] or items[2], where)
    else:
        model = getattr(models, kind)
        fields = {key: field for field, key in model.attribute_map.items()}
        for key, item in value.items():
            assert key in fields, f"{where} has no field {key}"
            check_shape(item, model.openapi_types[fields[key]], f"{where}.{key}")
        model(**{fields[key]: item for key, item in value.items()})


def named(manifest: list[Tree], name: str, *kinds: str) -> Tree:
    (found,) = (o for o in manifest if o["metadata"]["name"] == name and o["kind"] in kinds)
    return found


def workload(manifest: list[Tree], name: str) -> tuple[Tree, Tree]:
    """The spec of a Deployment or a StatefulSet, and its one container."""
    spec = named(manifest, name, "Deployment", "StatefulSet")["spec"]
    (container,) = spec["template"]["spec"]["containers"]
    return spec, container


def variables_of(container: Tree) -> dict[str, str]:
    """Expands $(NAME) as the kubelet does, with a stand-in for each secret."""
    variables: dict[str, str] = {}
    for entry in container["env"]:
        value = entry.get("value", "p0123abcd")
        variables[entry["name"]] = re.sub(r"\$\((\w+)\)", lambda name: variables[name[1]], value)
    return variables


class Containers(Scratch):
    @contextmanager
    def serving(self, variables: dict[str, str]) -> Iterator[str]:
        """Gives HOST:PORT of a daemon with a container's variables, but our paths and no NATS."""
        ours = {"MASHZALD_CONFIG": str(DEPLOY / "mashzald.ini"), "MASHZALD_DATA": str(self.scratch),
                "MASHZALD_CLUSTER": "", "MASHZALD_PUBLIC_URL": "", "MASHZALD_HIDE_LINK": "no"}
        with daemon(MASHZALD, **(IMAGE_VARIABLES | variables | ours)) as link:
            yield urlsplit(link).netloc

    def test_the_daemon_knows_every_flag_and_variable_even_in_comments(self) -> None:
        flags = re.findall(r"(?m)^  --([\w-]+)", run(MASHZALD, "--help"))
        version = run(MASHZALD, "--version").split()[1]
        for path in DEPLOY / "Dockerfile", DEPLOY / "compose.yaml", *DEPLOY.glob("kubernetes/*"):
            text = path.read_text()
            for name in re.findall(r"(?:MASHZALD_|mashzald --)([\w-]+)", text):
                self.assertIn(name.lower().replace("_", "-"), flags, path)
            self.assertEqual(re.findall(r"(?:image:|-t) mashzal:(\S+)", text), [version], path)

    def test_dockerfile(self) -> None:
        self.assertEqual((instruction("VOLUME"), int(instruction("EXPOSE"))), (DATA, PORT))
        self.assertEqual(IMAGE_VARIABLES["MASHZALD_CONFIG"],
                         (DEPLOY / "debian/conffiles").read_text().strip())
        *shell, check = json.loads(instruction("HEALTHCHECK CMD"))
        with self.serving({}) as address:
            run(*shell, check, MASHZALD_LISTEN=address)
            run(*shell, check.replace("healthz", "other"), status=1, MASHZALD_LISTEN=address)

    def test_compose(self) -> None:
        config = yaml.safe_load(run("docker-compose", "-f", DEPLOY / "compose.yaml", "config"))
        service = config["services"]["mashzal"]
        self.assertEqual(service["build"],
                         {"context": str(SOURCE), "dockerfile": "deploy/Dockerfile"})
        self.assertEqual(service["volumes"], [f"data:{DATA}:rw"])
        self.assertRegex(service["ports"][0], f":{PORT}/tcp$")

    def test_manifests_have_the_shapes_of_the_kubernetes_api(self) -> None:
        for name, manifest in MANIFESTS.items():
            for item in manifest:
                check_shape(item, "V1" + item["kind"], f"{name}: {item['kind']}")

    def test_the_parts_of_a_manifest_find_one_another(self) -> None:
        for manifest in MANIFESTS.values():
            for item in manifest:
                spec, container = workload(manifest, item["metadata"]["name"])
                if selector := item.get("spec", {}).get("selector"):
                    self.assertEqual(selector.get("matchLabels", selector),
                                     spec["template"]["metadata"]["labels"])
                wanted = [port["targetPort"] for port in item.get("spec", {}).get("ports", [])]
                wanted += [container[probe]["httpGet"]["port"] for probe in PROBES]
                self.assertLessEqual(set(wanted), {port["name"] for port in container["ports"]})
                volumes = spec["template"]["spec"]["volumes"] + [
                    claim["metadata"] for claim in spec.get("volumeClaimTemplates", [])]
                self.assertEqual({mount["name"] for mount in container["volumeMounts"]},
                                 {volume["name"] for volume in volumes})

    def test_pods_fit_the_image(self) -> None:
        for manifest in MANIFESTS.values():
            spec, container = workload(manifest, "mashzal")
            group = spec["template"]["spec"]["securityContext"]["fsGroup"]
            self.assertEqual(instruction("USER"), f"{group}:{group}")
            self.assertEqual(container["ports"][0]["containerPort"], PORT)
            self.assertIn(DATA, [mount["mountPath"] for mount in container["volumeMounts"]])
            with self.serving(variables_of(container)) as address:
                for probe in PROBES:
                    fetch(f"http://{address}{container[probe]['httpGet']['path']}")

    def test_nats_is_a_release_that_flushes_each_write(self) -> None:
        manifest = MANIFESTS["cluster.yaml"]
        release = workload(manifest, "nats")[1]["image"].removeprefix("nats:")
        self.assertGreaterEqual(tuple(map(int, release.split("."))), (2, 10, 0))
        self.assertIn("sync_interval: always", named(manifest, "nats", "ConfigMap")["data"]["nats.conf"])

    @unittest.skipUnless(RECENT_NATS.exists(), "needs nats-server 2.10: deploy/get-nats-server.sh")
    def test_nats_takes_its_config(self) -> None:
        manifest = MANIFESTS["cluster.yaml"]
        config = self.scratch / "nats.conf"
        config.write_text(named(manifest, "nats", "ConfigMap")["data"]["nats.conf"])
        variables = variables_of(workload(manifest, "nats")[1])
        run("env", *map("=".join, variables.items()), RECENT_NATS, "-t", "-c", config)


if __name__ == "__main__":
    unittest.main()
