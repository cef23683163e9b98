# The parameters of each function of version 0.3.0, by kind and in order, with their defaults.
analyse_table:
  positional_or_keyword: [table, out]
  keyword_only: [wild_type=None, tss=None, alpha=0.01, min_effect=0.0, motifs=None,
    motif_alpha=0.02, estimator='paper']
  options: [smoothing, length, sequence, dna, rna, sort_bins, unsorted, expression,
    log_ratio, log_base, promoter_column, condition_column, replicate_column, library,
    name_column, barcode_map, first_position, min_reads, min_barcodes, keep_rows,
    keep_odd, threshold, threshold_scale, bins, alphabet]
call_sites:
  positional_or_keyword: [table, wild_type=None]
  keyword_only: [tss=None, sum_barcodes=None, alpha=0.01, min_effect=0.0, motifs=None,
    motif_alpha=0.02, promoter=None, condition=None]
  options: [length, sequence, dna, rna, sort_bins, unsorted, expression, log_ratio,
    log_base, promoter_column, condition_column, replicate_column, library, name_column,
    barcode_map, first_position, min_reads, min_barcodes, keep_rows, keep_odd]
check_config:
  positional_or_keyword: [config=None]
  keyword_only: [data=None]
draw_library:
  positional_or_keyword: [scenario=None, seed=None, replicate=0]
  options: [changes, config, data, promoters, tss, flanks, avoid, max_length]
fit:
  positional_or_keyword: [table, scenario=None]
  keyword_only: [wild_type=None, tss=None, fix=(), alpha=0.01, motifs=None, motif_alpha=0.02,
    out=None, config=None, data=None, promoter=None, condition=None]
  options: [length, sequence, dna, rna, sort_bins, unsorted, expression, log_ratio,
    log_base, promoter_column, condition_column, replicate_column, library, name_column,
    barcode_map, first_position, min_reads, min_barcodes, keep_rows, keep_odd]
footprint:
  positional_or_keyword: [table, wild_type=None]
  keyword_only: [tss=None, estimator='paper', sum_barcodes=None, promoter=None, condition=None]
  options: [smoothing, length, sequence, dna, rna, sort_bins, unsorted, expression,
    log_ratio, log_base, promoter_column, condition_column, replicate_column, library,
    name_column, barcode_map, first_position, min_reads, min_barcodes, keep_rows,
    keep_odd, threshold, threshold_scale, bins, alphabet]
p_bound:
  positional_or_keyword: [scenario, sequences]
plot_footprint:
  positional_or_keyword: [footprint, sites=None]
  keyword_only: [title='']
plot_sweep:
  positional_or_keyword: [cube]
read_table:
  positional_or_keyword: [table, wild_type=None]
  options: [length, sequence, dna, rna, sort_bins, unsorted, expression, log_ratio,
    log_base, promoter_column, condition_column, replicate_column, library, name_column,
    barcode_map, first_position, min_reads, min_barcodes, keep_rows, keep_odd]
run_design:
  positional_or_keyword: [design=None]
  keyword_only: [scenario=None, assay=None, power=None, config=None, changes=None,
    seed=None, data=None, out=None, progress=True]
  options: [account, partition, verbose, no_fork, snakemake]
run_study:
  positional_or_keyword: [samples, wild_type=None]
  keyword_only: [tss=None, reference=None, alpha=0.01, min_effect=0.0, motifs=None,
    motif_alpha=0.02, out=None, progress=True]
  options: [length, sequence, dna, rna, sort_bins, unsorted, expression, log_ratio,
    log_base, promoter_column, condition_column, replicate_column, library, name_column,
    barcode_map, first_position, min_reads, min_barcodes, keep_rows, keep_odd, account,
    partition, verbose, no_fork, snakemake]
run_sweep:
  positional_or_keyword: [sweep]
  keyword_only: [seed=None, data=None, config=None, progress=True]
run_workflow:
  positional_or_keyword: [config=None, targets=()]
  keyword_only: [out=None, changes=None, seed=None, data=None]
  options: [account, partition, verbose, no_fork, snakemake, Ready]
scenario:
  positional_or_keyword: [name, changes=None]
  keyword_only: [data=None, config=None]
sensitivity:
  positional_or_keyword: [cube, variable='snr']
simulate:
  positional_or_keyword: [scenario, seed=None, replicate=0]
  options: [changes, config, data, at]
variant_expression:
  positional_or_keyword: [table, wild_type=None]
  keyword_only: [tss=None, promoter=None, condition=None]
  options: [length, sequence, dna, rna, sort_bins, unsorted, expression, log_ratio,
    log_base, promoter_column, condition_column, replicate_column, library, name_column,
    barcode_map, first_position, min_reads, min_barcodes, keep_rows, keep_odd]
write_dataset:
  positional_or_keyword: [scenario, out, seed=None, replicate=0]
  options: [changes, config, data, at]
write_library:
  positional_or_keyword: [scenario=None, out=None, seed=None, replicate=0]
  options: [changes, config, data, promoters, tss, flanks, avoid, max_length]
write_starter:
  positional_or_keyword: [path=None, study=False]
