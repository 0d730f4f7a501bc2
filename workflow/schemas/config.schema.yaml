$schema: https://json-schema.org/draft/2020-12/schema
description: One study. config/README.md explains how configs combine.
type: object
additionalProperties: false
required: [study, seed, datasets, methods, data, sdro, baselines, drift, theory, benchmarks]
properties:
  study:
    $ref: "#/$defs/name"
    description: Results go to results/<study>/.
  seed:
    type: integer
    minimum: 0
    description: Every random draw derives from this and from the names of what is drawn.
  protocol:
    enum: [paper, sites, images]
    default: paper
    description: The paper's protocol, or the one for real tables or for images, which the key of that name sets.
  data_mirror:
    type: string
    description: A folder or URL to read raw files from, in place of their official homes. The default is the environment variable SINKHORN_DATA_MIRROR.
  joined_sizes:
    type: array
    items: {type: array, uniqueItems: true, maxItems: 24, items: {type: integer, minimum: 2}}
    default: []
    description: Groups of training sizes that share their jobs, on each data set that has the whole group. Any other size has jobs of its own. The results are the same either way.
  datasets:
    $ref: "#/$defs/names"
    description: The entries of `data` to run, in the order of the tables.
  methods:
    $ref: "#/$defs/names"
    description: The methods to run, in the order of the tables. docs/configuration.md lists them.
  measures:
    type: object
    default: {}
    description: Your own tests of each fitted detector. Each has a table of its name.
    propertyNames: {pattern: "^[a-z][a-z0-9_]*$"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [function]
      properties:
        function: {$ref: "#/$defs/code", description: "`measure(decision, training, rows, labels, options, random)`, which yields table rows."}
        options: {type: object, default: {}, description: What it is given as `options`.}
  solvers:
    type: object
    default: {}
    description: Your own solvers of the paper's problem. `methods` may list each name, and that name with the ending of any comparison.
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [function]
      properties:
        function: {$ref: "#/$defs/code", description: "`solve(problem, **options)`, which returns θ or a `Solution`."}
        title: {type: string, description: Its name in tables and figures.}
        options: {type: object, description: Its further arguments.}
  sweeps:
    type: object
    default: {}
    description: Studies of the test error against one or two settings. Each has a table and a figure of its name.
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [vary]
      properties:
        datasets: {$ref: "#/$defs/names", description: Entries of `data`; those of the study if absent.}
        methods: {$ref: "#/$defs/names", description: Those of the study if absent.}
        vary:
          type: object
          minProperties: 1
          maxProperties: 2
          additionalProperties: {type: array, minItems: 1}
          description: The values of each varied setting, which is a method's or a data set's.
  reuse:
    $ref: "#/$defs/name"
    description: A folder of results/reference/. Its results stand in for those whose settings, trials and data they match, and only the rest is computed.
  compare_with:
    type: string
    description: The method that paired differences are taken from, in each comparison that has it under any name. If absent, it is the paper's method.
  data:
    type: object
    description: Data set definitions, by name.
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/dataset"}
  sdro:
    $ref: "#/$defs/sdro"
    required: [epsilon, radius, n_features]
    description: The paper's method, for every solver. Each setting but the limits is a value or a list to tune over.
  baselines:
    type: object
    description: The fixed options of each baseline, and its grid wherever a comparison gives it none. A section with the key `estimator` or `function` adds a method of your own, as `$defs/own_method` describes.
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      if: {anyOf: [{required: [estimator]}, {required: [function]}]}
      then: {$ref: "#/$defs/own_method"}
      else:
        type: object
        properties:
          grid:
            type: object
            description: Settings to tune.
            additionalProperties: {$ref: "#/$defs/free_sweep"}
    properties:
      wdro:
        type: object
        description: Wasserstein robust testing.
        additionalProperties: false
        required: [grid, max_rows]
        properties:
          max_rows: {$ref: "#/$defs/max_rows"}
          grid:
            type: object
            description: Settings to tune.
            additionalProperties: false
            properties:
              radius: {$ref: "#/$defs/grid", description: Shares of the median distance between rows.}
              bandwidth: {$ref: "#/$defs/grid", description: "Of the kernel that extends it to new rows, in the same unit."}
      mmd:
        type: object
        description: Kernel robust testing.
        additionalProperties: false
        required: [grid, max_rows]
        properties:
          max_rows: {$ref: "#/$defs/max_rows"}
          grid:
            type: object
            description: Settings to tune.
            additionalProperties: false
            properties:
              bandwidth: {$ref: "#/$defs/grid", description: Shares of the median distance between rows.}
              radius:
                $ref: "#/$defs/grid"
                items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 0.5}
                description: Shares of the MMD between the two samples; at 0.5 the balls touch.
      nn:
        type: object
        description: A neural network classifier.
        additionalProperties: false
        required: [grid]
        properties:
          grid:
            type: object
            description: Settings to tune.
            additionalProperties: false
            properties:
              penalty: {$ref: "#/$defs/grid", description: L2 penalties.}
              width:
                $ref: "#/$defs/grid"
                items: {type: integer, minimum: 1}
                description: Numbers of hidden units.
  comparisons:
    $ref: "#/$defs/comparisons"
    description: The ways in which methods are tuned, by name.
  ball:
    type: object
    description: The worst-case error over the ball around the test rows, at each data set's largest training size.
    additionalProperties: false
    properties:
      enabled: {type: boolean, description: Whether to measure it.}
      epsilon: {type: number, exclusiveMinimum: 0, description: "The variance of the noisy copies, in the units that `scaling` leaves. If absent, it is the data set's `ball_epsilon`, or else 0.05."}
      budgets:
        $ref: "#/$defs/sweep"
        items: {type: number, minimum: 0}
        description: Values of the radius over epsilon.
      points: {type: integer, minimum: 1, description: Test rows of each class that are copied.}
      draws: {type: integer, minimum: 1, description: Noisy copies of each row.}
  drift:
    type: object
    description: The drift study, at each data set's largest training size.
    additionalProperties: false
    properties:
      enabled: {type: boolean, description: Whether to run it.}
      noise: {$ref: "#/$defs/grid", description: "Gaussian noise, in RMS standard deviations of a column."}
      shift: {$ref: "#/$defs/grid", description: "A mean shift in a random direction, of this RMS size in each column."}
      class_shift: {$ref: "#/$defs/grid", description: "A shift along the difference of the class means, in shares of it."}
      attack: {$ref: "#/$defs/grid", description: "L2 budgets, as shares of a row's RMS distance from the mean."}
      flip: {type: number, minimum: 0, exclusiveMaximum: 0.5, description: "Share of training labels to flip; 0 skips those fits."}
      points: {type: integer, minimum: 1, description: Test rows of each class that drift.}
      probes: {type: integer, minimum: 1, description: Directions in which the attack measures a slope.}
  sites:
    type: object
    default: {}
    description: The protocol for real tables.
    additionalProperties: false
    properties:
      per_class:
        $ref: "#/$defs/grid"
        items: {type: integer, minimum: 2}
        default: [10, 25, 200]
        description: Training rows of each class.
      trials: {type: integer, minimum: 1, default: 8, description: "Training samples of each size from a table, rounded up to give each site as many."}
      large_trials: {type: integer, minimum: 1, default: 3, description: The same for large samples.}
      large_from: {type: integer, minimum: 2, default: 100, description: Rows of each class from which a sample is large.}
      guarantees:
        type: object
        default: {}
        description: The measurements of bounds, levels and calibration.
        additionalProperties: false
        properties:
          enabled: {type: boolean, default: true, description: Whether to run them.}
          per_class: {type: integer, minimum: 10, default: 25, description: "The training size, one of `sites.per_class`."}
          alphas:
            $ref: "#/$defs/grid"
            items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
            default: [0.05, 0.1, 0.2]
            description: The levels to keep.
      adaptation:
        type: object
        default: {}
        description: The measurements of `adapt` and its peers.
        additionalProperties: false
        properties:
          enabled: {type: boolean, default: true, description: Whether to run them.}
          per_class: {type: integer, minimum: 10, default: 25, description: "The training size, one of `sites.per_class`."}
      test_rows: {type: integer, minimum: 5, default: 300, description: The most test rows of each class at each site.}
      noise: {type: number, exclusiveMinimum: 0, default: 1, description: "Gaussian noise, in standard deviations of each training column."}
      class_shift: {type: number, minimum: 0, default: 0.2, description: "A shift along the difference of the class means, in shares of it."}
  images:
    type: object
    default: {}
    description: The protocol for images.
    additionalProperties: false
    properties:
      per_class: {type: integer, minimum: 3, default: 25, description: Training images of each class.}
      pool: {type: integer, minimum: 8, default: 60, description: "The most images of each class that are embedded, to train and to test on."}
      trials: {type: integer, minimum: 1, default: 10, description: Training samples from each pool.}
      backbone: {type: string, default: facebook/dinov2-small, description: "A model on Hugging Face, or its folder."}
  audit:
    type: object
    default: {}
    description: The target `audit`, which `all` does not include.
    additionalProperties: false
    properties:
      repeats: {type: integer, minimum: 2, default: 12, description: Samples of each kind and shape.}
      shapes:
        type: array
        minItems: 1
        items: {type: array, minItems: 2, maxItems: 2, prefixItems: [{minimum: 1}, {minimum: 10}], items: {type: integer}}
        default: [[1, 200], [5, 10], [20, 50], [100, 25]]
        description: Pairs of the columns, and the rows of a class.
  theory:
    type: object
    description: The measurements of the paper's propositions and algorithms, on random instances.
    additionalProperties: false
    properties:
      enabled: {type: boolean, description: Whether to run them.}
      repeats: {type: integer, minimum: 1, description: Random instances for each.}
      skip: {$ref: "#/$defs/columns", description: "Experiments to leave out, by the names of their tables in tables/theory/."}
  readings:
    type: object
    description: The runs under each data set's other `readings`.
    additionalProperties: false
    properties:
      enabled: {type: boolean, description: Whether to run them.}
      methods: {$ref: "#/$defs/names", description: Those of the study's methods that run under them.}
  benchmarks:
    type: object
    description: The target `benchmarks`, which `all` does not include.
    additionalProperties: false
    properties:
      sources:
        $ref: "#/$defs/names"
        items: {enum: [moons, hdgm, mnist, sepsis]}
        contains: {const: moons}
        description: Data whose NTK features the solvers are timed on.
      seeds: {type: integer, minimum: 1, description: Instances of each kind.}
      cvar_sizes:
        type: array
        minItems: 1
        items: {type: array, minItems: 2, maxItems: 2, items: {type: integer, minimum: 2}}
        description: Pairs (n, m) for cvar against cvar-conic.
      points:
        $ref: "#/$defs/grid"
        items: {type: integer, minimum: 100, maximum: 5000000}
        description: Total numbers of draws for cvar's scaling.
      conic_limit: {type: number, exclusiveMinimum: 0, description: Seconds for each CVaR solve.}
      exact_limit: {type: number, exclusiveMinimum: 0, description: Seconds for each exact solve.}

$defs:
  name: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"}
  # Your own code, as `package.module.name` or as `file.py:name`.
  code: {type: string, pattern: "^([A-Za-z_]\\w*[.])+[A-Za-z_]\\w*$|[.]py:[A-Za-z_]\\w*$"}
  names: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
  columns: {type: array, items: {type: string}}
  grid: {type: array, minItems: 1, uniqueItems: true, items: {type: number, exclusiveMinimum: 0}}
  # A key with x-sweep takes one value or a list, whose order and repeats do not matter.
  sweep: {x-sweep: true, type: array, minItems: 1}
  free_sweep:
    $ref: "#/$defs/sweep"
    items: {type: [integer, number, boolean, string], pattern: "^[A-Za-z0-9_.-]+$"}
  sdro:
    type: object
    additionalProperties: false
    properties:
      epsilon:
        $ref: "#/$defs/sweep"
        items:
          type: [number, array]
          exclusiveMinimum: 0
          minItems: 2
          maxItems: 2
          items: {type: number, exclusiveMinimum: 0}
        description: The variance of the clouds, in the units that `scaling` leaves. An entry of the list may be a pair, for H1 and H2.
      radius:
        $ref: "#/$defs/sweep"
        items:
          type: [number, array]
          minimum: 0
          minItems: 2
          maxItems: 2
          items: {type: number, minimum: 0}
        description: The paper's rho-bar. An entry of the list may be a pair, for H1 and H2.
      margin:
        $ref: "#/$defs/sweep"
        items: {type: number, exclusiveMinimum: 0}
        description: The signed score below which a draw counts as an error; 0.05 if nothing sets it.
      draws:
        $ref: "#/$defs/sweep"
        items: {type: integer, minimum: 1}
        description: The paper's m, the size of each cloud; 10 if nothing sets it.
      n_features:
        $ref: "#/$defs/sweep"
        items: {type: integer, minimum: 2, maximum: 5000}
        description: The paper's D, the constant included.
      feature_scale:
        $ref: "#/$defs/sweep"
        items: {type: [number, string], exclusiveMinimum: 0, pattern: "^auto$"}
        description: The RMS norm of the feature map's inputs, or `auto` for the map's usual one, which is the default.
      features:
        $ref: "#/$defs/sweep"
        items: {type: string}
        description: The feature map. If nothing sets it, it is `ntk`, or on images `ntk-two-convs`.
      time_limit: {type: number, exclusiveMinimum: 0, description: "Seconds for each solve. If absent, it is ten minutes, or none for `exact` under a stated `work_limit`. A solve that it cuts depends on how busy the machine is."}
      work_limit: {type: integer, minimum: 1, description: "Steps for each solve of `exact`, which is then cut at the same point on any machine. If neither limit is given, it is 100,000."}
  # The order of these lists matters, since ties go to the earlier value.
  positive_axis: {type: array, minItems: 1, items: {type: number, exclusiveMinimum: 0}}
  maps: {type: array, minItems: 1, items: {type: string, pattern: "^[a-z-]+(@[0-9]*[.]?[1-9][0-9]*)?$"}}
  comparisons:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/comparison"}
  comparison:
    type: object
    additionalProperties: false
    properties:
      title: {type: string, minLength: 1, description: Its name in tables and figures.}
      shown_with: {type: string, description: "Another comparison, whose tables and figures show these methods too."}
      folds:
        type: [integer, string]
        minimum: 2
        pattern: "^half$"
        description: The number of folds, 5 if absent. With `half`, points are fitted on one half and scored on the other, and scaling and features are learned from the first.
      tuning_subjects: {type: integer, minimum: 1, description: No further fold is fitted once this many subjects of each class have been held out.}
      common_seed: {type: boolean, description: "Whether all fits of a trial start from one seed, so that points differ by their settings alone."}
      criterion:
        enum: [smoothed, counted, worst-case]
        description: Whether the held-out maximum error is smoothed, as it is if this is absent, or counted, or taken in the worst case over the ball around the held rows.
      shape_free: {type: boolean, description: "Whether the criterion and the threshold clip a few scores before they smooth them, and count the errors of many."}
      budget: {type: number, minimum: 0, description: "The radius over epsilon of the criterion `worst-case`, 0.5 if absent."}
      held_copies: {type: integer, minimum: 1, description: "The noisy copies of each held row under that criterion, 16 if absent."}
      trials: {type: integer, minimum: 1, description: The most trials that its methods run on.}
      sizes: {type: array, uniqueItems: true, items: {type: integer}, description: "The training sizes at which they run, beside the largest; all if absent."}
      conditions: {type: array, items: {enum: [drift, ball]}, description: "The further tests of its detectors; both if absent."}
      maps_for_all: {type: boolean, description: "Whether every method with a grid chooses among the feature maps and the raw rows. If absent, only the solvers, the SVM and logistic regression are offered maps."}
      decimals: {type: integer, minimum: 1, description: Smoothed errors that agree to this many decimals are tied.}
      threshold:
        enum: [own, tuning-folds, whole-sample, new-folds]
        description: A method keeps its `own`, or it is balanced on the chosen point's scores in the `tuning-folds`, which is the default, or on `new-folds` of all rows. `whole-sample` takes new folds only after a subsample.
      threshold_subjects: {type: integer, minimum: 1, description: The same as `tuning_subjects` for those new folds.}
      solvers_keep_threshold: {type: boolean, description: Whether the paper's method keeps its own threshold all the same.}
      flipped_labels: {type: boolean, description: "Whether its methods are also fitted on the drift study's flipped labels, as they are if this is absent."}
      whole_gradients: {type: boolean, description: Whether a convolutional map gives its network's whole gradient in place of `n_features` features.}
      methods:
        type: object
        description: The names that `methods` may list to get a method under this comparison.
        propertyNames: {$ref: "#/$defs/name"}
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            method: {type: string, description: "The method, if it has another name than this."}
            grid: {type: string, description: "Its grid under `grids`. If absent, the one that is named like the method, or else the method's own."}
            label: {type: string, description: "Its name in tables and figures, in place of the method's."}
            rows: {type: integer, minimum: 4, description: In place of the comparison's `rows`.}
            options: {type: object, description: Fixed settings for the method.}
      rows: {type: integer, minimum: 4, description: Larger samples are subsampled to this many rows for tuning.}
      features: {$ref: "#/$defs/maps", description: "The feature maps on offer to methods that choose among them, each with its scale after an @."}
      image_features: {$ref: "#/$defs/maps", description: The same for rows with an `image_shape`.}
      n_features: {type: integer, minimum: 2, maximum: 5000, description: The number of features of each map.}
      landmark_epsilon: {type: number, exclusiveMinimum: 0, description: The variance of the draws that each map is fitted on beside the rows.}
      draws: {type: integer, minimum: 1, description: The size of each cloud.}
      work_limit: {type: integer, minimum: 1, description: "Steps for the final solve of `exact`, in place of the limits under `sdro`."}
      fold_work_limit: {type: integer, minimum: 1, description: Steps for each of its solves in a fold.}
      image_grids:
        type: object
        description: Grids that take the place of those under `grids`, for rows with an `image_shape`.
        additionalProperties:
          type: object
          additionalProperties: {type: array, minItems: 1}
        properties:
          nn:
            type: object
            description: The neural network, with convolutions.
            additionalProperties: false
            required: [network, rate, steps]
            properties:
              network: {type: array, minItems: 1, items: {enum: [ntk-two-convs, ntk-one-conv]}, description: The feature map whose network is trained.}
              rate: {$ref: "#/$defs/positive_axis", description: "Adam's learning rate."}
              steps: {$ref: "#/$defs/positive_axis", items: {type: integer, minimum: 1}, description: "Its steps, each on up to 64 images."}
      grids:
        type: object
        description: The values that each method tries. A data set's own grid replaces the general one whole.
        additionalProperties:
          type: object
          additionalProperties: {type: array, minItems: 1}
        properties:
          sdro:
            type: object
            description: The paper's method.
            additionalProperties: false
            required: [budget, margin_share]
            properties:
              budget: {type: array, minItems: 1, items: {type: number, minimum: 0}, description: "The radius over epsilon."}
              epsilon: {$ref: "#/$defs/positive_axis", description: "The variance of the clouds."}
              margin_share: {$ref: "#/$defs/positive_axis", description: "The margin, as a share of half the distance between the mean features of the classes."}
          sdro-radius-0:
            type: object
            description: The same without the ball.
            additionalProperties: false
            required: [margin_share]
            properties:
              epsilon: {$ref: "#/$defs/positive_axis", description: "The variance of the clouds."}
              margin_share: {$ref: "#/$defs/positive_axis", description: "The margin, as a share of half the distance between the mean features of the classes."}
          wdro:
            type: object
            description: Wasserstein robust testing.
            additionalProperties: false
            required: [bandwidth, radius]
            properties:
              bandwidth: {$ref: "#/$defs/positive_axis", description: "As under `baselines`."}
              radius: {$ref: "#/$defs/positive_axis", description: "As under `baselines`."}
          mmd:
            type: object
            description: Kernel robust testing.
            additionalProperties: false
            required: [bandwidth, radius]
            properties:
              bandwidth: {$ref: "#/$defs/positive_axis", description: "As under `baselines`."}
              radius: {$ref: "#/$defs/positive_axis", description: "As under `baselines`."}
          nn:
            type: object
            description: The neural network.
            additionalProperties: false
            required: [penalty, width]
            properties:
              penalty: {$ref: "#/$defs/positive_axis", description: "As under `baselines`."}
              width: {$ref: "#/$defs/positive_axis", items: {type: integer, minimum: 1}, description: "As under `baselines`."}
          svm:
            type: object
            description: The Gaussian SVM.
            additionalProperties: false
            required: [C, gamma]
            properties:
              C: {$ref: "#/$defs/positive_axis", description: "The weight of the errors."}
              gamma: {$ref: "#/$defs/positive_axis", description: "The steepness of the kernel, on rows of unit RMS norm."}
          logistic:
            type: object
            description: Logistic regression.
            additionalProperties: false
            required: [C]
            properties:
              C: {$ref: "#/$defs/positive_axis", description: "The weight of the errors."}
  own_method:
    type: object
    description: A method of your own. `methods` may list its name, and that name with the ending of any comparison, such as -tuned.
    additionalProperties: false
    properties:
      estimator: {$ref: "#/$defs/code", description: A scikit-learn classifier's class.}
      function: {$ref: "#/$defs/code", description: "In place of that, `fit(training, options, random)`, which returns the function that scores rows."}
      title: {type: string, description: Its name in tables and figures.}
      grid: {type: object, description: The values to try for each of these parameters. Ties go to the earlier value.}
      options: {type: object, description: Its fixed parameters.}
  scaling:
    enum: [columns, common, range, none]
    description: Standardise each column, scale all alike to unit RMS deviation or to the range from 0 to 1, or keep the units.
  error:
    enum: [maximum, overall]
    description: Whether verdicts go by the larger of the two error rates, or by the share of all test rows that are wrong.
  reading:
    type: object
    additionalProperties: false
    required: [title]
    properties:
      title: {type: string, description: What it assumes.}
      classes: {type: array, minItems: 2, maxItems: 2, items: {type: string}, description: As for the data set.}
      train_sizes: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 2}, description: As for the data set.}
      scaling: {$ref: "#/$defs/scaling"}
      sdro: {$ref: "#/$defs/sdro", description: As for the data set.}
      comparisons: {$ref: "#/$defs/comparisons", description: As for the data set.}
      error: {$ref: "#/$defs/error"}
  max_rows: {type: integer, minimum: 2, description: Larger training samples are subsampled to this.}
  dataset:
    type: object
    additionalProperties: false
    required: [source]
    properties:
      source:
        type: string
        description: One of our sources, such as `table` or `images` for your own files, or a generator `draw(labels, random, **options)` of your own.
      options: {type: object, description: The options of your own generator.}
      dimension: {type: integer, minimum: 2, description: "The number of columns of hdgm, 100 if absent."}
      mean_scale: {type: number, description: "What the means of hdgm are multiplied by, 1 if absent."}
      title: {type: string, description: The name shown in tables and figures.}
      trials: {type: integer, minimum: 1, default: 10, description: Training samples drawn at each size.}
      train_sizes:
        type: array
        uniqueItems: true
        items: {type: integer, minimum: 2}
        default: []
        description: Training rows, both classes together. A table without it trains on half its rows.
      test_size: {type: integer, minimum: 2, description: "Test rows, both classes together; all the rest if absent. Under the protocol `images`, the clean test images of cifar10."}
      classes: {type: array, minItems: 2, maxItems: 2, items: {type: string}, description: "The labels of H1 and H2. In a table, one may be `rest` or a comparison such as `<=5`."}
      noise: {type: number, minimum: 0, description: Standard deviation of the noise in moons and hdgm.}
      scaling:
        $ref: "#/$defs/scaling"
        default: columns
      image_shape:
        type: array
        minItems: 2
        maxItems: 2
        items: {type: integer, minimum: 3}
        description: Height and width, if the rows are greyscale images.
      sdro: {$ref: "#/$defs/sdro", default: {}, description: Settings that replace those under `sdro` on this data set.}
      comparisons: {$ref: "#/$defs/comparisons", default: {}, description: Settings that replace those under `comparisons` on this data set.}
      timed_trials: {type: integer, minimum: 0, description: "How many trials have all their final fits timed again, back to back in one job. Under the protocol `paper`, those are then the times that are compared."}
      method_trials:
        type: object
        additionalProperties: {type: integer, minimum: 1}
        description: The most trials that each of these methods runs on.
      error: {$ref: "#/$defs/error", default: maximum}
      readings:
        type: object
        propertyNames: {$ref: "#/$defs/name"}
        additionalProperties: {$ref: "#/$defs/reading"}
        description: Other ways to fill in what the paper leaves open. Each replaces some of the data set's keys.
      reading_trials: {type: integer, minimum: 1, description: The most trials under each of those readings.}
      ball_epsilon: {type: number, exclusiveMinimum: 0, description: "This data set's `ball.epsilon`, where that is absent."}
      ball_trials: {type: integer, minimum: 1, description: "In how many trials the worst case is measured for methods that are not tuned for it; all if absent."}
      drift_trials: {type: integer, minimum: 1, description: How many trials are tested under drift; all if absent.}
      skip_methods: {$ref: "#/$defs/columns", default: [], description: Methods not to run on this data set.}
      grey: {type: boolean, description: "Under the protocol `images`, whether cifar10 loses its colour."}
      images:
        type: object
        description: Image files to download, for the source `images`.
        additionalProperties: false
        required: [url, folder, sha256, pattern, h1, h2]
        properties:
          url: {type: string, pattern: "^https?://.*/$", description: The folder that holds them.}
          folder: {$ref: "#/$defs/name", description: "In a mirror, they are in images/<folder>/."}
          sha256: {type: string, pattern: "^[0-9a-fA-F]{64}$", description: Of all the files joined in name order.}
          pattern: {type: string, pattern: "^[^/{}]*[{][}][^/{}]*$", description: "A file's name, with {} for an entry of `h1` or `h2`."}
          subject: {type: string, description: A regular expression that finds the subject in a file's name.}
          h1: {$ref: "#/$defs/names", description: The images of H1.}
          h2: {$ref: "#/$defs/names", description: The images of H2.}
      path: {type: string, description: "A table's file in any format that the command reads, or a folder of images with a subfolder for each class."}
      subject: {type: string, description: "For a folder of images, a regular expression that finds the subject in an image's path below its class's subfolder."}
      files:
        type: array
        minItems: 1
        description: In place of `path`, the parts of a table.
        items:
          type: object
          additionalProperties: false
          properties:
            path: {type: string, description: A local file.}
            url: {type: string, pattern: "^https?://.*/[^/?#{}]*[^/?#{}.]([?#].*)?$", description: A file to download.}
            sha256: {type: string, pattern: "^[0-9a-fA-F]{64}$", description: The download's checksum.}
            site: {type: string, description: The site of this file's rows.}
      site: {type: string, description: A table's column that names the site.}
      sites: {$ref: "#/$defs/names", description: The sites to use; all if absent.}
      header: {type: boolean, description: "False if the first row is data; the columns are then x1, x2 and so on."}
      missing: {$ref: "#/$defs/columns", description: "Codes for a missing value: `-999` in any column, or `age=0` in one."}
      group: {type: string, description: A table's column that names each row's subject. No subject is split between training and testing.}
      label: {type: string, description: A table's label column.}
      ignore: {$ref: "#/$defs/columns", description: A table's columns to leave out.}
      keep: {$ref: "#/$defs/columns", description: A table's id-like columns to use all the same.}
      category: {$ref: "#/$defs/columns", description: A table's columns to read as categories.}
      sheet: {type: string, description: A workbook's sheet.}
      decimal: {enum: [".", ","], description: "A table's decimal mark, where it cannot be told."}
