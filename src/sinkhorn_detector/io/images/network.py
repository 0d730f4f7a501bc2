"""Loading a pretrained network safely, and pooling its output into one row."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PIL import Image

from ...arrays import Array
from ...findings import ignoring_warnings_of
from .preprocessing import PixelFormat
from .snapshots import read_settings

# Transformers whose first token sums up the image. Their ``pooler`` is a head that is seldom
# trained.
CLASS_TOKEN = ("vit", "deit", "vit_mae", "vit_msn", "dinov2", "dinov2_with_registers", "dinov3_vit")
# Transformers that pool in a way of their own, and give the result as ``pooler_output``.
OWN_POOLING = (
    "beit",
    "data2vec-vision",
    "clip",
    "clip_vision_model",
    "siglip",
    "siglip_vision_model",
    "swin",
    "swinv2",
)
# Parameters that no embedding depends on.
UNUSED = ("mask_token", "num_batches_tracked")


def load_network(
    folder: Path, preprocessing: PixelFormat, version: int
) -> Callable[[Image.Image], Array]:
    """Return the function that embeds an image. ``Backbone`` explains the versions."""
    import torch

    family = (read_settings(folder / "config.json") or {}).get("model_type", "of no stated type")
    takes_pooler = version > 1 and family not in CLASS_TOKEN
    model = _loaded(folder, family, takes_pooler)
    arguments = {}
    if family == "vit_mae":
        # It would hide and shuffle the patches at random.
        model.config.mask_ratio = 0.0
        arguments["noise"] = torch.arange(model.embeddings.patch_embeddings.num_patches)[None]
    refusal = (
        f"{folder}: models of the family {family!r} cannot be embedded here; choose a "
        f"convolutional network, or one of {', '.join((*CLASS_TOKEN, *OWN_POOLING))}"
    )
    if model.main_input_name != "pixel_values":
        raise ValueError(refusal)

    def embed(image: Image.Image) -> Array:
        pixels = torch.from_numpy(preprocessing.levels(image)).permute(2, 0, 1)[None]
        try:
            with torch.inference_mode():
                output = model(pixel_values=pixels, **arguments)
            hidden = output.last_hidden_state[0]
        except (RuntimeError, ValueError, TypeError, AttributeError) as error:
            raise ValueError(f"{refusal} ({str(error)[:80]})") from None
        is_grid = hidden.ndim == 3
        if takes_pooler and not is_grid and family not in OWN_POOLING:
            raise ValueError(refusal)
        if takes_pooler and getattr(output, "pooler_output", None) is not None:
            return output.pooler_output.flatten().numpy()
        if takes_pooler and not is_grid:
            raise ValueError(refusal)
        return (hidden.mean((1, 2)) if is_grid else hidden[0]).numpy()

    return embed


def _loaded(folder: Path, family: str, takes_pooler: bool) -> Any:
    """Return the network for images. It is refused if any weight that it needs would be random."""
    import torch
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    # A config can name an attention kernel on the hub, which is code too.
    names_a_kernel = "attn_implementation" in str(read_settings(folder / "config.json"))
    try:
        with ignoring_warnings_of("transformers|torch"):
            model, loading = transformers.AutoModel.from_pretrained(
                folder,
                dtype=torch.float32,
                trust_remote_code=False,
                weights_only=True,
                output_loading_info=True,
                ignore_mismatched_sizes=True,
                **({"attn_implementation": "eager"} if names_a_kernel else {}),
            )
    except Exception as error:
        cause = (
            "it needs its own code, which is never run" if "custom code" in str(error) else error
        )
        raise ValueError(
            f"{folder}: transformers cannot load this model of the family {family!r} "
            f"({str(cause)[:80]}); choose another backbone"
        ) from None
    unfit = {*loading["missing_keys"], *(name for name, *_ in loading["mismatched_keys"])}
    if hasattr(model, "vision_model"):
        model = model.vision_model
        unfit = {name for name in unfit if name.startswith("vision_model.")}
    unfit = {name for name in unfit if not name.endswith(UNUSED)}
    if not takes_pooler:
        unfit = {name for name in unfit if not name.startswith("pooler.")}
    if unfit:
        raise ValueError(
            f"{folder}: its weights do not fit the model, and {len(unfit):,} parameter(s) such as "
            f"{min(unfit)} would be random; fetch or save the model again"
        )
    return model.eval()
