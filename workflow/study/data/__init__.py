"""The data sources. Each is one file here, with at least one of these functions.

- ``pool(spec, files)`` returns all the labelled rows as a ``Pool``, which the protocol splits.
- ``sampler(spec, files)`` is for data that is generated or has an official split. It returns a
  function from a training size and a random generator to a ``TrainAndTest``.
- ``images(spec, files)`` returns ``Images``, whose embeddings become the rows. With
  ``test_images`` of the same form, the protocol for images takes its clean test images from there.

``spec`` is the data set's entry in the config, and ``files`` holds the paths of its raw files.
``catalog`` lists the sources.
"""
