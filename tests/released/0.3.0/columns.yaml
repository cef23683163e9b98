# The columns of the tables that version 0.3.0 wrote. Later ones may only follow them.
sobol: [draw, copies, size, replicate, region, signal, noise, snr, detected_rnap,
  detected_repressor, found_rnap, found_repressor, false_calls]
saltelli: [draw, copies, energy, replicate, region, signal, noise, snr]
strains: [strain, factors.repressor.copies, factors.repressor.energy, replicate, region,
  signal, noise, snr, detected_rnap, detected_repressor, found_rnap, found_repressor,
  false_calls]
genes: [gene, replicate, region, signal, noise, snr, detected_rnap, detected_repressor,
  found_rnap, found_repressor, false_calls]
ensemble: [promoter, rna_ratio, background, repressor_sites, activator_sites, replicate,
  region, signal, noise, snr, detected_rnap, detected_repressor1, detected_activator1,
  detected_activator2, found_rnap, found_repressor1, found_activator1, found_activator2,
  false_calls]
sensitivity: [variable, setting, region, first, first_low, first_high, total, total_low,
  total_high, replicate_noise]
counts: [seq, ct_0, ct_1]
footprint: [position, information, expression_shift, tested]
sites: [start, end, direction, z, p_value, kind, effect, effect_low, effect_high,
  rank, mutation, bases]
expression: [seq, mutations, barcodes, dna_reads, rna_reads, expression, standard_error,
  low, high, error_from]
samples: [file, promoter, condition]
study_sites: [promoter, condition, start, end, direction, kind, effect, z, p_value,
  effect_low, effect_high, rank, mutation, bases, factor, factor_p_value, runners_up]
differences: [promoter, condition, reference, start, end, direction, kind, effect,
  reference_effect, difference, difference_low, difference_high, z, p_value, bases,
  factor]
quality: [file, promoter, condition, replicate, usable, reason, rows, dropped_rows,
  variants, rows_per_variant, reads, rna_reads, barcode_spread, explained_variance,
  replicate_agreement, warnings, notes, untested]
study_factors: [promoter, factor, start, end, strand, bases, direction, p_value, match,
  correlation, runners_up, calls]
named_sites: [start, end, direction, z, p_value, kind, effect, effect_low, effect_high,
  rank, mutation, bases, factor, factor_p_value, runners_up]
factors: [factor, start, end, strand, bases, direction, p_value, match, correlation,
  runners_up, calls]
parameters: [parameter, value, low, high, status]
matrix: [promoter_position, A, C, G, T, A_low, C_low, G_low, T_low, A_high, C_high,
  G_high, T_high]
searched_power: [size, rate, depth, site, power, low, high, any_false_call, replicates]
priced_power: [size, rate, depth, site, power, low, high, any_false_call, barcodes,
  library, cost]
discovery: [size, mutation_rate, barcodes, depth, share_found, low, high, oligos,
  reads, share_rnap, share_activator, share_repressor, any_false_call]
