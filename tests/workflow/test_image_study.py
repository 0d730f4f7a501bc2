import hashlib

import numpy as np
import pandas as pd
import pytest
import yaml
from checkout import Checkout
from pictures import picture


def test_from_download_to_figure_and_no_second_embedding(tiny_network, tmp_path):
    study, random = Checkout.create(tmp_path / "images"), np.random.default_rng(0)
    folder, names = study.path / "mirror/images/parts", [f"p{i:02}" for i in range(28)]
    folder.mkdir(parents=True)
    for number, name in enumerate(names):
        picture(random, number >= 14).save(folder / f"{name}.png")
    digest = hashlib.sha256(b"".join(x.read_bytes() for x in sorted(folder.iterdir()))).hexdigest()
    files = {"url": "https://data.invalid/", "folder": "parts", "sha256": digest}
    files |= {"pattern": "{}.png", "h1": names[:14], "h2": names[14:]}
    config = {
        **{"study": "tiny", "protocol": "images", "data_mirror": "mirror", "datasets": ["parts"]},
        "methods": ["auto-camera", "nearest-mean"],
        "images": {"per_class": 8, "trials": 2, "backbone": str(tiny_network)},
        "data": {"parts": {"source": "images", "images": files}},
    }
    (study.path / "tiny.yaml").write_text(yaml.safe_dump(config))
    study.run()
    errors = pd.read_csv(study.results / "tables/errors.csv")
    assert len(errors) == 2 * 2 * 11
    assert errors.query("condition == 'clean'")["max_error"].mean() < 0.2
    assert (study.results / "figures/changes.png").exists()
    study.configure(images={"trials": 3})
    costly = {x for x in study.computing() if x.startswith(("embed", "evaluate"))}
    assert costly == {f"evaluate parts {method}" for method in config["methods"]}


@pytest.mark.parametrize("protocol", ["images", "paper"])
def test_a_local_folder_is_a_data_set(protocol, tiny_network, tmp_path):
    study, random = Checkout.create(tmp_path / "images"), np.random.default_rng(0)
    for label, name in enumerate(("sound", "cracked")):
        (study.path / "my parts" / name).mkdir(parents=True)
        for number in range(16):
            picture(random, label).save(
                study.path / f"my parts/{name}/{name}{number // 2}_{number}.png"
            )
    parts = {"source": "images", "path": "my parts", "classes": ["sound", "cracked"]}
    parts |= {"subject": "^[^_]+", "train_sizes": [16], "trials": 2}
    config = {
        **{"study": "tiny", "protocol": protocol, "datasets": ["parts"], "data": {"parts": parts}},
        "methods": ["nearest-mean", "cvar"],
        "sdro": {"epsilon": 0.01, "radius": 0.001, "features": "linear"},
        "images": {"per_class": 8, "trials": 2, "backbone": str(tiny_network)},
    }
    (study.path / "tiny.yaml").write_text(yaml.safe_dump(config))
    study.run("gather")
    errors = study.table("errors").drop_duplicates(["method", "trial"])
    assert errors["test_size"].tolist() == [16] * 4
    assert errors["max_error"].mean() < 0.3
    assert "embed parts" not in study.computing()
    picture(random, 1).save(study.path / "my parts/cracked/new_1.png")
    assert "embed parts" in study.computing()
