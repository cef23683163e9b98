# Written by `mprasweep fit`. An ordinary config; its matrices lie beside it, so move the folder.
# `design.set` matches the sites to the pilot; remove it if you change the factors.
scenarios:
  fitted:
    promoter: {sequence: ACAGGTTTCCCGACTGGAAAGCGGGCAGTGAGCGCAACGCAATTAATGTGAGTTAGCTCACTCATTAGGCACCCCAGGCTTTACACTTTATGCTTCCGGCTCGTATGTTGTGTGGAATTGTGAGCGGATAACAATTTCACACAGGAAACAGCTATGACCA, tss: 115}
    nonspecific_sites: 4641652.0
    factors:
      rnap: {start: -41, matrix: rnap_matrix.csv, energy: -5.1344, copies: 5000.0}
      LacI: {start: 0, matrix: LacI_matrix.csv, energy: -13.6548, copies: 100.0}
    exclusions: [rnap+LacI]
    assay: sparse_reg_seq
    library: {size: 3926, mutation_rate: 0.1003, count: binomial, barcodes: 4.59}
    readout: {barcode_noise: 1.8065, background: 0.0321, reads_per_molecule: 1, error_rate: 0.00053, depth: 33.7, rna_ratio: 0.636}
design:
  sizes: [100, 200, 500, 1000, 2000, 5000, 10000, 20000]
  mutation_rates: [0.1003]
  depths: [33.7]
  pilot: {rnap: 23.3, LacI: 23.3}
  set: {factors.rnap.matrix_scale: 1.067, factors.LacI.matrix_scale: 1.057, factors.LacI.energy: -13.71}
