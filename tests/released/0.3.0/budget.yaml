design:
  discover: e_coli
  promoters: 10
  budget: {oligos: 10000, million_reads: 1}
  sizes: [300, 1000]
  mutation_rates: [0.1]
  barcodes: [4]
  depths: [30]
  replicates: 8
