# A config of version 0.1.0 that uses every mechanism. numbers.json holds what that version gave
# for it, by `fingerprint` in test_released.py. Neither file may ever change.
seed: 11
scenarios:
  mine:
    factors:
      rnap: {start: -41, matrix: rnap, energy: -4, copies: 5000}
      crp: {start: -74, matrix: crp, energy: -12, copies: 50, strand: reverse}
      lacI: {start: 0, matrix: laci, energy: -14, copies: 20}
    interactions: {rnap+crp: -2}
    exclusions: [rnap+lacI]
sweeps:
  mechanisms:
    scenario: mine
    set: {library.size: 700}
    axes:
      case:
        cases:
          plain: {}
          two_blocks: {library.size: 9000}
          binomial: {library.count: binomial, library.mutation_rate: 0.005}
          spectrum: {library.spectrum: gc_to_at}
          weights: {library.spectrum: [[0, 3, 1, 0], [1, 0, 0, 2], [1, 1, 0, 1], [0, 0, 5, 0]]}
          wild_type_only: {library.mutation_rate: 0}
          titration: {promoter_copies: 20}
          noise: {copy_number_cv: 2}
          scan: {factors.rnap.scan: true}
          designed: {promoter.optimise: 3, promoter.edits: {-100: TAGAAT}}
          induced: {scenario: inducible_repression, factors.repressor.induction.concentration: 1e-5}
          driven: {scenario: driven_activation, drive.rnap+activator>activator: 6}
          xor: {scenario: double_repression_xor, analysis.threshold: median}
          bins: {analysis.bins: 4, analysis.alphabet: bases, analysis.smoothing: 5}
          mar: {scenario: mar}
    replicates: 2
    record: [footprint, shift_matrix]
  readouts:
    scenario: mine
    set: {library.size: 600}
    axes:
      depth: {path: readout.depth, values: [null, 2, 30]}
      share: {path: readout.sampled_fraction, values: [null, 0.05]}
      cycles: {path: readout.pcr_cycles, values: [0, 2, 5, 3]}
    replicates: 2
    record: [footprint, sites]
