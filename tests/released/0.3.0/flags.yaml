# Every flag that the help of each command of version 0.3.0 lists. This may only grow.
init: [-h, --help, --study]
check: [-h, --help, --config, --data]
run: [-h, --help, --out, -o, --set, --seed, --data, --account, --partition, --verbose,
  --no-fork]
design: [-h, --help, --scenario, --assay, --power, --set, --seed, --data, --out, -o,
  --account, --partition, --verbose, --no-fork]
library: [-h, --help, --out, -o, --seed, --replicate, --set, --config, --data, --promoters,
  --tss, --flanks, --avoid, --max-length]
simulate: [-h, --help, --out, -o, --seed, --replicate, --set, --config, --data, --at]
footprint: [-h, --help, --out, -o, --wild-type, --tss, --alpha, --min-effect, --motifs,
  --motif-alpha, --estimator, --length, --sequence, --dna, --rna, --sort-bins, --unsorted,
  --expression, --log-ratio, --log-base, --promoter-column, --condition-column, --replicate-column,
  --library, --name-column, --barcode-map, --first-position, --min-reads, --min-barcodes,
  --keep-rows, --keep-odd, --threshold, --threshold-scale, --bins, --alphabet, --smoothing]
study: [-h, --help, --out, -o, --wild-type, --tss, --reference, --alpha, --min-effect,
  --motifs, --motif-alpha, --length, --sequence, --dna, --rna, --sort-bins, --unsorted,
  --expression, --log-ratio, --log-base, --promoter-column, --condition-column, --replicate-column,
  --library, --name-column, --barcode-map, --first-position, --min-reads, --min-barcodes,
  --keep-rows, --keep-odd, --account, --partition, --verbose, --no-fork]
fit: [-h, --help, --out, -o, --scenario, --wild-type, --tss, --fix, --alpha, --motifs,
  --motif-alpha, --config, --data, --promoter, --condition, --length, --sequence,
  --dna, --rna, --sort-bins, --unsorted, --expression, --log-ratio, --log-base, --promoter-column,
  --condition-column, --replicate-column, --library, --name-column, --barcode-map,
  --first-position, --min-reads, --min-barcodes, --keep-rows, --keep-odd]
