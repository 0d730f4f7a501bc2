"""Tiny networks of several families, built here, against transformers' own answers."""

import json
import shutil

import numpy as np
import pytest
from pictures import picture

from sinkhorn_detector.io.images import backbone
from sinkhorn_detector.io.images.backbone import Backbone

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")
pytestmark = pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note")
SIZES = {
    "hidden_size": 16,
    "num_hidden_layers": 1,
    "num_attention_heads": 2,
    "intermediate_size": 16,
}
VIT = SIZES | {"image_size": 32, "patch_size": 16}
SWIN = {"image_size": 32, "embed_dim": 8, "depths": [1], "num_heads": [2], "window_size": 4}
RESNET = {"embedding_size": 8, "hidden_sizes": [8], "depths": [1]}
PROCESSOR = {"image_mean": 0.5, "image_std": 0.25, "size": {"height": 32, "width": 32}}
IMAGE = picture(np.random.default_rng(0), is_bad=True, size=(32, 32))


def saved(folder, family, config, processor=PROCESSOR):
    torch.manual_seed(0)
    model = transformers.AutoModel.from_config(transformers.AutoConfig.for_model(family, **config))
    model.save_pretrained(folder)
    (folder / "preprocessor_config.json").write_text(json.dumps(processor))
    return model.eval()


def output(model, levels):
    with torch.inference_mode():
        return model(pixel_values=torch.tensor(levels, dtype=torch.float32).permute(2, 0, 1)[None])


def embedding(network):
    return next(network.embeddings([IMAGE]))[0]


@pytest.mark.parametrize(
    ("family", "config"),
    [
        ("vit", VIT),
        ("swin", SWIN),
        ("siglip_vision_model", VIT),
        ("clip_vision_model", VIT),
        ("resnet", RESNET),
    ],
)
def test_a_model_is_pooled_in_its_own_way(family, config, tmp_path):
    own = output(saved(tmp_path, family, config), (np.asarray(IMAGE) / 255 - 0.5) / 0.25)
    wanted = own.last_hidden_state[0, 0] if family == "vit" else own.pooler_output.flatten()
    np.testing.assert_allclose(embedding(Backbone.of(tmp_path)), wanted, atol=1e-4)


def test_nested_settings_come_first_and_may_turn_normalising_off(tmp_path):
    model = saved(tmp_path, "vit", VIT)
    nested = {"image_processor": PROCESSOR | {"do_normalize": False}}
    (tmp_path / "processor_config.json").write_text(json.dumps(nested))
    wanted = output(model, np.asarray(IMAGE) / 255).last_hidden_state[0, 0]
    np.testing.assert_allclose(embedding(Backbone.of(tmp_path)), wanted, atol=1e-4)


def test_a_masked_autoencoder_sees_the_whole_image(tmp_path):
    model = saved(tmp_path, "vit_mae", VIT)
    model.config.mask_ratio = 0.0
    wanted = output(model, (np.asarray(IMAGE) / 255 - 0.5) / 0.25).last_hidden_state[0, 0]
    np.testing.assert_allclose(embedding(Backbone.of(tmp_path)), wanted, atol=1e-4)


def test_a_saved_backbone_of_version_1_keeps_its_first_token(tmp_path):
    colours = {"image_mean": [0.5] * 3, "image_std": [0.25] * 3}
    model = saved(tmp_path, "swin", SWIN | {"image_size": 224, "window_size": 7}, colours)
    levels = (np.asarray(IMAGE.resize((224, 224))) / 255 - 0.5) / 0.25
    old = Backbone(str(tmp_path), backbone._checksum(tmp_path, 1))
    np.testing.assert_allclose(
        embedding(old), output(model, levels).last_hidden_state[0, 0], atol=1e-4
    )


def edit_config(folder, **changes):
    path = folder / "config.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize("change", [{"num_hidden_layers": 2}, {"intermediate_size": 8}])
def test_weights_that_do_not_fit_are_refused(change, tmp_path):
    saved(tmp_path, "vit", VIT)
    edit_config(tmp_path, **change)
    with pytest.raises(ValueError, match="would be random"):
        embedding(Backbone.of(tmp_path))


def test_a_family_without_a_known_pooling_is_refused_by_name(tmp_path):
    saved(tmp_path, "ijepa", VIT)
    with pytest.raises(ValueError, match="family 'ijepa' cannot be embedded"):
        embedding(Backbone.of(tmp_path))


def test_the_config_is_in_the_checksum_and_the_caches_key(tmp_path):
    saved(tmp_path, "vit", VIT)
    network = Backbone.of(tmp_path)
    before = embedding(network)
    edit_config(tmp_path, layer_norm_eps=1.0)
    with pytest.raises(ValueError, match="not those that the detector was fitted with"):
        embedding(network)
    assert not np.allclose(embedding(Backbone.of(tmp_path)), before)


def test_a_models_own_code_is_never_run(tmp_path, monkeypatch):
    saved(tmp_path, "vit", VIT)
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    edit_config(tmp_path, model_type="own", auto_map={"AutoConfig": "own.C", "AutoModel": "own.M"})
    monkeypatch.setattr("builtins.input", lambda *_: "y")
    with pytest.raises(ValueError, match="never run"):
        embedding(Backbone.of(tmp_path))
    assert not (tmp_path / "ran").exists()


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """Return a function that adds a commit to a cached model, and moves its branch there."""
    from huggingface_hub import constants

    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    repository = tmp_path / "models--maker--tiny"
    (repository / "refs").mkdir(parents=True)

    def commit(revision, config):
        saved(repository / "snapshots" / revision, "vit", config)
        (repository / "refs/main").write_text(revision)
        return repository / "snapshots" / revision

    return commit


def test_the_revision_outlives_a_moved_branch(hub):
    hub("a" * 40, VIT)
    network = Backbone.of("maker/tiny")
    before = embedding(network)
    shutil.rmtree(hub("b" * 40, VIT | {"num_hidden_layers": 2}))
    assert network.revision == "a" * 40
    assert (embedding(network) == before).all()


def test_a_cached_model_without_its_preprocessing_is_refused(hub):
    (hub("a" * 40, VIT) / "preprocessor_config.json").unlink()
    with pytest.raises(RuntimeError, match=r"preprocessor_config\.json of maker/tiny"):
        Backbone.of("maker/tiny")


def test_mobilevit_gets_the_pixels_of_its_own_processor(tmp_path):
    sizes = {"hidden_sizes": [8] * 3, "neck_hidden_sizes": [8] * 7, "image_size": 32}
    sizes["initializer_range"] = 0.5
    processor = {"image_processor_type": "MobileViTImageProcessor", "size": {"shortest_edge": 32}}
    processor |= {"do_center_crop": True, "crop_size": {"height": 32, "width": 32}}
    model = saved(tmp_path, "mobilevit", sizes, processor)
    wanted = output(model, (np.asarray(IMAGE) / 255)[..., ::-1].copy()).pooler_output.flatten()
    network = Backbone.of(tmp_path)
    np.testing.assert_allclose(embedding(network), wanted, atol=1e-3 * float(wanted.abs().max()))
    # A detector that was saved earlier keeps the pixels that it was fitted on.
    earlier = Backbone(network.name, backbone._checksum(tmp_path, 2), version=2)
    assert np.abs(embedding(earlier) - embedding(network)).max() > 0.05 * wanted.abs().max()


def test_a_processor_that_we_cannot_follow_is_refused(tmp_path):
    # Its class has colours of its own, which the file does not state.
    saved(tmp_path, "resnet", RESNET, {"image_processor_type": "CLIPImageProcessor"})
    with pytest.raises(ValueError, match="cannot be followed"):
        embedding(Backbone.of(tmp_path))


def test_a_processor_that_cannot_be_loaded_is_refused_but_a_saved_backbone_still_embeds(
    tmp_path, monkeypatch
):
    saved(tmp_path, "resnet", RESNET, PROCESSOR | {"image_processor_type": "HomeMadeProcessor"})
    with pytest.raises(ValueError, match="cannot be loaded"):
        Backbone.of(tmp_path)
    with monkeypatch.context() as as_released:
        as_released.setattr("sinkhorn_detector.io.images.backbone.require_followed", print)
        network = Backbone.of(tmp_path)
    assert np.isfinite(embedding(network)).all()
