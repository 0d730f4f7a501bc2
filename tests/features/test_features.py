import tracemalloc

import numpy as np
import pytest

from sinkhorn_detector.features import (
    FEATURE_MAPS,
    conv_ntk,
    ntk,
    ntk_plain,
    one_conv_ntk,
    two_convs_ntk,
)
from sinkhorn_detector.features.feature_map import fit_feature_map


def fitted(kind, random, d=4, **options):
    samples = (random.normal(size=(15, d)), random.normal(0.5, 1, (10, d)))
    return fit_feature_map(kind, samples, (0.05, 0.1), random, **options), samples


@pytest.mark.parametrize("module", [ntk, ntk_plain])
def test_ntk_kernel_equals_autograd(module, random):
    torch = pytest.importorskip("torch")
    functional = torch.nn.functional
    points = random.normal(size=(6, 3))
    state = module.fit(points[:4], points[4:], 5, random)
    assert state["bias"].any() == (module is ntk)
    signs = torch.tensor(random.choice([-1.0, 1.0], ntk.WIDTH))

    def gradient(x):
        weights = [torch.tensor(state[name], requires_grad=True) for name in ("hidden", "bias")]
        output = (
            signs @ functional.softplus(torch.tensor(x) @ weights[0] + weights[1]) / ntk.WIDTH**0.5
        )
        return torch.cat([part.ravel() for part in torch.autograd.grad(output, weights)]).numpy()

    gradients = np.array([gradient(x) for x in points])
    np.testing.assert_allclose(ntk.kernel(state, points), gradients @ gradients.T, atol=1e-10)
    # With as many features as the landmarks' rank, the projection keeps their distances.
    features = ntk.apply(state, points)
    expected = np.linalg.norm(gradients - gradients[0], axis=1)
    np.testing.assert_allclose(np.linalg.norm(features - features[0], axis=1), expected, atol=1e-7)


@pytest.mark.parametrize("background", [0.0, 0.7])
def test_convolutional_gradient_equals_autograd(background, random):
    torch = pytest.importorskip("torch")
    functional = torch.nn.functional
    images = random.uniform(size=(3, 9 * 12)) * (random.uniform(size=(3, 9 * 12)) > background)
    state = conv_ntk.network(images, (9, 12), random)
    blur, floor, bias = state["style"]
    assert (blur > 0) == (background > 0)
    rows, columns = torch.tensor(conv_ntk.pooling(9)), torch.tensor(conv_ntk.pooling(12))
    for image, found in zip(images, conv_ntk.gradients(state, images), strict=True):
        weights = [torch.tensor(state[name], requires_grad=True) for name in ("output", "filters")]
        x = functional.pad(
            conv_ntk.normalise(torch.tensor(image).view(1, 9, 12), blur, floor),
            [1] * 4,
            "replicate",
        )
        active = functional.softplus(functional.conv2d(x, weights[1].view(-1, 1, 3, 3)) + bias)
        amplitude = (rows @ active @ columns.T + 1e-3).sqrt()
        output = (weights[0] * amplitude / amplitude.norm(dim=0).sqrt()).sum()
        parts = torch.autograd.grad(output, weights)
        for mine, part in zip(np.split(found, [parts[0].numel()]), parts, strict=True):
            np.testing.assert_allclose(mine, part.ravel(), atol=1e-4 * float(part.abs().max()))


@pytest.mark.parametrize("shape", [(9, 12), (3, 3)])
@pytest.mark.parametrize("module", [one_conv_ntk, two_convs_ntk])
def test_a_plain_networks_gradient_equals_autograd(module, shape, random):
    torch = pytest.importorskip("torch")
    images = random.uniform(size=(35, shape[0] * shape[1]))
    state = module.network(images, shape, random)
    network = module.architecture(*shape).double()
    torch.nn.utils.vector_to_parameters(torch.tensor(state["parameters"]), network.parameters())
    assert float(network[0].weight.detach().var()) == pytest.approx(2 / 9, rel=0.4)
    for image, found in zip(images, module.gradients(state, images), strict=True):
        output = network(torch.tensor(image).view(1, 1, *shape))
        parts = torch.autograd.grad(output.sum(), list(network.parameters()))
        np.testing.assert_allclose(found, torch.cat([x.ravel() for x in parts]), atol=1e-4)


def test_a_plain_map_takes_the_rows_as_they_are(random):
    samples = random.normal(50, 9, (2, 6, 4))
    landmarks = fit_feature_map("ntk-plain", samples, (0.1, 0.1), random).state["landmarks"]
    np.testing.assert_array_equal(landmarks[:12], np.concatenate(samples))


@pytest.mark.parametrize("d", [4, 300])
@pytest.mark.parametrize("kind", FEATURE_MAPS)
def test_a_score_is_the_features_times_theta(kind, d, random):
    feature_map, _ = fitted(kind, random, d)
    points, theta = random.normal(0, 2, (1500, d)), random.normal(size=feature_map.size)
    expected = feature_map.transform(points) @ theta
    np.testing.assert_allclose(feature_map.score(points, theta), expected, atol=1e-7)


@pytest.mark.parametrize("kind", FEATURE_MAPS)
def test_features_are_centred_scaled_and_end_in_a_constant(kind, random):
    # Clouds this wide are noisy by the presets' rule.
    feature_map, samples = fitted(kind, random, noisy=True)
    features = np.concatenate([feature_map.clouds(x, 0.07, 50, random)[:10] for x in samples])
    assert feature_map.size == {"linear": 5, "gaussian": 26, "gaussian-unit": 26}.get(kind, 100)
    assert (features[..., -1] == 1).all()
    assert np.linalg.norm(features[..., :-1].mean(axis=(0, 1))) < 0.25
    assert np.mean(np.sum(features[..., :-1] ** 2, axis=2)) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("kind", FEATURE_MAPS)
def test_lipschitz_bound_has_the_scores_sign_and_keeps_its_constant(kind, random):
    feature_map, _ = fitted(kind, random, d=2)
    points = feature_map.centre + random.uniform(-2, 2, (3000, 2))
    theta = random.normal(size=feature_map.size)
    theta[-1] -= np.median(feature_map.score(points, theta))
    function, constant = feature_map.lipschitz_bound(theta, reach=3.0)
    assert (np.sign(function(points)) == np.sign(feature_map.score(points, theta))).all()
    steps = 1e-4 * random.normal(size=points.shape)
    slopes = np.abs(function(points + steps) - function(points)) / np.linalg.norm(steps, axis=1)
    assert slopes.max() <= constant * (1 + 1e-6)


def test_steady_features_move_less_under_noise(random):
    pytest.importorskip("torch")
    images = np.cumsum(np.cumsum(random.normal(size=(40, 12, 12)), axis=1), axis=2).reshape(40, -1)
    noisy = images + 0.5 * images.std() * random.normal(size=images.shape)
    shifts = []
    for kind in ("ntk", "ntk-steady"):
        features = fit_feature_map(
            kind, (images[:20], images[20:]), (1e-3,) * 2, random, image_shape=(12, 12)
        )
        shifts.append(
            np.linalg.norm((features.transform(noisy) - features.transform(images)).mean(axis=0))
        )
    assert shifts[1] < shifts[0] / 2


def test_draws_are_never_held_all_at_once(random):
    feature_map, samples = fitted("gaussian", random, d=2000)
    tracemalloc.start()
    feature_map.clouds(samples[0], 0.1, 600, random)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < samples[0].nbytes * 600 / 4


@pytest.mark.parametrize("shape", [(1, 7), (2, 2), (9, 5)])
@pytest.mark.parametrize("spread", [0, 1])
def test_steady_features_take_odd_and_blank_images(shape, spread, random):
    pytest.importorskip("torch")
    images = spread * random.normal(size=(8, shape[0] * shape[1]))
    features = fit_feature_map(
        "ntk-steady", (images[:4], images[4:]), (1e-3,) * 2, random, image_shape=shape
    )
    seen = features.transform(images)
    assert np.isfinite(seen).all()
    assert len(np.unique(seen.round(4), axis=0)) == (8 if spread else 1)
