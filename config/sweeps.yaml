# The sweeps behind the paper's figures; figures.yaml says which figure reads which.
# Example footprints that lie off a grid have a small sweep of their own.

sweeps:
  architectures:
    label: Six architectures
    set: {library.size: 20000}
    axes:
      architecture:
        cases:
          constitutive: {scenario: constitutive, readout.scale: 1e6}
          simple_repression: {scenario: simple_repression}
          simple_activation: {scenario: simple_activation}
          repression_activation: {scenario: repression_activation}
          double_repression: &double_repression
            scenario: double_repression_or
            readout.scale: 1e6
            factors.r1: {start: -50, energy: -12, copies: 15}
            factors.r2: {start: 15, energy: -12, copies: 15}
          double_activation: &double_activation
            scenario: double_activation_or
            factors.a1: {start: -95, copies: 50}
            factors.a2: {start: -75, copies: 50}
    replicates: 1
    record: [footprint, shift_matrix]

  mutation_rate:
    label: Mutation rate
    scenario: simple_repression
    axes:
      rate: {path: library.mutation_rate, values: {from: 0.03, to: 0.25, step: 0.01}, label: mutation rate}

  mutation_spectrum:
    label: Biased mutation spectra
    scenario: simple_repression
    set: {factors.repressor.copies: 15}
    axes:
      spectrum:
        cases:
          transitions: {library.spectrum: transitions}
          gc_to_at: {library.spectrum: gc_to_at, analysis.smoothing: 1}

  library_size:
    label: Library size
    scenario: simple_repression
    axes:
      size: {path: library.size, values: {from: 1e2, to: 1e5, count: 31, scale: log}, label: library size}

  library_size_examples:
    label: Three small libraries
    scenario: simple_repression
    axes:
      size: {path: library.size, values: [100, 500, 1000], label: library size}

  repressor_energy:
    label: Repressor binding energy
    scenario: simple_repression
    set: {readout.scale: 1e6}
    axes:
      energy: {path: factors.repressor.energy, values: {from: -20, to: -1, step: 1}, label: repressor binding energy}

  repressor_copies:
    label: Repressor copy number
    scenario: simple_repression
    set: {readout.scale: 1e6}
    axes:
      copies: {path: factors.repressor.copies, values: {from: 0, to: 1000, step: 10}, label: repressors per cell}

  repressor_copies_examples:
    label: Few and many repressors
    scenario: simple_repression
    set: {readout.scale: 1e6}
    axes:
      copies: {path: factors.repressor.copies, values: [1, 500], label: repressors per cell}

  double_repression:
    label: Two repressors, under three logics
    set: {readout.scale: 1e6, analysis.threshold: median}
    axes:
      logic: &logics
        cases:
          AND: {scenario: double_repression_and}
          OR: {scenario: double_repression_or}
          XOR: {scenario: double_repression_xor}
      copies: {path: factors.r1.copies, values: {from: 0, to: 50, step: 2}, label: r1 per cell}
    replicates: 200

  double_repression_examples:
    label: Examples of two repressors
    set: {readout.scale: 1e6}
    axes:
      logic: *logics
      copies: {path: factors.r1.copies, values: [0, 5, 25, 50], label: r1 per cell}
    replicates: 200

  titration:
    label: Titration by promoter copies
    scenario: simple_repression
    axes:
      promoters: {path: promoter_copies, values: {from: 1, to: 196, step: 5}, label: promoter copies}

  titration_examples:
    label: One promoter and fifty
    scenario: simple_repression
    axes:
      promoters: {path: promoter_copies, values: [1, 50], label: promoter copies}

  inducible_repression:
    label: An inducible repressor
    scenario: inducible_repression
    axes:
      inducer:
        path: factors.repressor.induction.concentration
        values: {from: 1e-7, to: 6.309573444802e-3, count: 25, scale: log} # to 10^-2.2
        label: inducer concentration

  inducer_examples:
    label: Little and much inducer
    axes:
      case:
        cases:
          repressor_low: {scenario: inducible_repression, factors.repressor.induction.concentration: 1e-6}
          repressor_high: {scenario: inducible_repression, factors.repressor.induction.concentration: 1e-3}
          activator_low: {scenario: inducible_activation, factors.activator.induction.concentration: 1e-9}
          activator_high: {scenario: inducible_activation, factors.activator.induction.concentration: 1e-3}

  mar:
    label: The mar promoter, with illustrative parameters
    scenario: mar

  extrinsic_noise:
    label: Extrinsic noise
    scenario: simple_repression
    set: {factors.repressor.copies: 100}
    axes:
      cv: {path: copy_number_cv, values: {from: 0.1, to: 100, count: 31, scale: log}, label: copy-number CV}
    replicates: 100

  extrinsic_noise_examples:
    label: Extrinsic noise, with a strong and a weak repressor
    scenario: simple_repression
    set: {factors.repressor.copies: 100}
    axes:
      energy: {path: factors.repressor.energy, values: [-15, -11], label: repressor binding energy}
      cv: {path: copy_number_cv, values: [0, 0.2, 2, 100], label: copy-number CV}

  scanning:
    label: RNAP binding at every offset
    scenario: simple_repression
    set: {factors.rnap.scan: true, analysis.threshold_scale: 1.5}
    axes:
      promoter:
        cases:
          wild_type: {}
          new_motif: {promoter.edits: {-80: TAGAAT}} # index 35

  overlap:
    label: A repressor sliding over RNAP
    scenario: simple_repression
    set:
      promoter.optimise: 0
      factors.rnap: {copies: 4600, reference: CAGGCTTTACACTTTATGCTTCCGGCTCGTATGTTGTGTGG}
      factors.repressor: {matrix: {name: laci, rows: [0, 15]}, reference: AATTGTGAGCGGATAA}
      regions.repressor: repressor
    axes:
      start: {path: factors.repressor.start, values: {from: -6, to: -30, step: -3}, label: repressor start}
    record: [footprint, shift_matrix]

  drive:
    label: Broken detailed balance
    scenario: driven_activation
    set: {readout.scale: 1e6}
    axes:
      drive: {path: drive.rnap+activator>activator, values: {from: -40, to: 40, step: 5}, label: drive U}
      activator: {path: factors.activator.copies, values: {from: 1e-6, to: 1e6, count: 25, scale: log}, label: activator (nM)}

  drive_examples:
    label: Equilibrium and three drives
    scenario: driven_activation
    set: {readout.scale: 1e6}
    axes:
      case:
        cases:
          equilibrium: {drive: null, factors.activator.copies: 30}
          undriven: {factors.activator.copies: 30}
          negative: {drive.rnap+activator>activator: -40, factors.activator.copies: 0.003}
          positive: {drive.rnap+activator>activator: 40, factors.activator.copies: 1000}

  binning:
    label: Alphabets and expression bins
    scenario: repression_activation
    axes:
      alphabet: {path: analysis.alphabet, values: [mutated, bases]}
      bins: {path: analysis.bins, values: {from: 2, to: 10, step: 1}, label: expression bins}

  analytic:
    label: A promoter whose footprint has a closed form
    scenario: constitutive
    set:
      factors.rnap: {start: -30, matrix: {length: 20, cost: 1}}
      regions: null
      library.count: binomial
      readout.scale: 1e6

  recovery:
    label: Recovering a weak site
    scenario: simple_repression
    axes:
      case:
        cases:
          low_rate: {library.mutation_rate: 0.04}
          low_rate_strong_rnap: {library.mutation_rate: 0.04, factors.rnap.energy: -12}
          high_rate: {library.mutation_rate: 0.2}
          high_rate_mild_matrix: {library.mutation_rate: 0.2, factors.repressor.matrix_scale: 0.2}

  double_activation:
    label: Two activators, under two logics
    axes:
      logic:
        cases:
          AND: {scenario: double_activation_and}
          OR: {scenario: double_activation_or}
      copies: {path: factors.a1.copies, values: {from: 0, to: 50, step: 2}, label: a1 per cell}
    replicates: 200

  inducible_activation:
    label: An inducible activator
    scenario: inducible_activation
    axes:
      inducer:
        path: factors.activator.induction.concentration
        values: {from: 1e-10, to: 6.309573444802e-3, count: 40, scale: log}
        label: inducer concentration

  pcr:
    label: PCR amplification
    scenario: simple_repression
    set: {factors.rnap.copies: 4600}
    axes:
      cycles: {path: readout.pcr_cycles, values: {from: 0, to: 30, step: 1}, label: PCR cycles}

  sampling:
    label: Sampling of transcripts
    scenario: simple_repression
    set: {factors.rnap.copies: 4600}
    axes:
      share: {path: readout.sampled_fraction, values: {from: 0.005, to: 0.095, step: 0.005}, label: share of transcripts sampled}

  noisy_architectures:
    label: Four architectures under extrinsic noise
    set: {copy_number_cv: 10}
    axes:
      architecture:
        cases:
          simple_activation: {scenario: simple_activation, interactions.rnap+activator: -10}
          repression_activation: {scenario: repression_activation}
          double_repression: *double_repression
          double_activation: *double_activation
