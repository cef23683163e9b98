# A config as version 0.3.0 took it. Its promoters and its operator are made up.
seed: 11
scenarios:
  alpha:
    promoter: {file: promoters.fa, record: alpha, tss: 50}
    factors:
      rnap: {start: best, matrix: rnap, reference: consensus, energy: -9, copies: 5000}
      repressor: {start: 4, matrix: operator.csv, reference: consensus, energy: -14, copies: 100}
    exclusions: [rnap+repressor]
    assay: reg_seq
    library: {size: 600}
sweeps:
  sobol:
    scenario: alpha
    replicates: 2
    record: [footprint, sites, found]
    axes:
      draw:
        samples: 4
        vary:
          copies: {path: factors.repressor.copies, from: 1, to: 1000, scale: log}
          size: {path: library.size, from: 100, to: 900}
  saltelli:
    scenario: alpha
    set: {assay: paper, library.size: 200}
    replicates: 2
    record: []
    axes:
      draw:
        samples: 8
        method: saltelli
        vary:
          copies: {path: factors.repressor.copies, from: 1, to: 1000, scale: log}
          energy: {path: factors.rnap.energy, from: -10, to: -6}
  strains:
    scenario: alpha
    set: {library.fasta: pool.csv, library.barcodes: 12, readout.depth: 200}
    replicates: 2
    record: [footprint, sites, found]
    axes:
      strain: {table: strains.csv}
  genes:
    scenario: alpha
    set: {assay: sort_seq, library.size: 2000}
    replicates: 2
    record: [footprint, sites, found]
    axes:
      gene: {path: promoter.record, values: all}
  ensemble:
    set: {library.size: 1000}
    replicates: 1
    record: [footprint, sites, found]
    axes:
      promoter: {ensemble: e_coli, samples: 4}
