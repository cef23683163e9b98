# Commands as version 0.3.0 took them. Each group runs in order, in a folder of its own.
# A command must leave the files under `leaves` and `tables`, and a table must begin with the
# columns that columns.yaml has under that name. This may only grow.
run:
  - command: check --config config.yaml
  - command: run config.yaml --cores 1
    leaves:
      - results/explorer.html
      - results/plots/sobol.png
      - results/plots/saltelli.png
      - results/plots/strains.png
      - results/plots/genes.png
      - results/plots/ensemble.png
      - results/sensitivity/saltelli.png
      - results/diagrams/alpha.pdf
      - results/diagrams/alpha.png
    tables:
      results/tables/sobol.csv: sobol
      results/tables/saltelli.csv: saltelli
      results/tables/strains.csv: strains
      results/tables/genes.csv: genes
      results/tables/ensemble.csv: ensemble
      results/sensitivity/saltelli.csv: sensitivity
  - command: >-
      run other/cubes/genes.nc --config config.yaml --set sweeps.genes.replicates=1 --seed 4
      --data builtin --out other --no-fork --verbose --cores 1
    leaves: [other/cubes/genes.nc]
  - command: simulate results/cubes/strains.nc --at "strain=weak operator" --replicate 1 -o cell.tsv
    tables: {cell.tsv: counts}

footprint:
  - command: footprint dna.txt rna.txt --barcode-map map.csv --tss 50 --out by_barcode
    leaves: [by_barcode/footprint.nc, by_barcode/footprint.pdf, by_barcode/footprint.png]
    tables:
      by_barcode/footprint.csv: footprint
      by_barcode/sites.csv: sites
      by_barcode/expression.csv: expression
  - command: >-
      footprint mutations.csv --wild-type promoters.fa --tss 50 --sequence changes
      --first-position 0 --dna before --rna after --promoter-column gene_name
      --condition-column broth --min-barcodes 1 -o by_mutation
    tables: {by_mutation/sites.csv: sites}

study:
  - command: init --study
    leaves: [example/promoters.fa, example/motifs.meme]
    tables:
      example/samples.csv: samples
      example/repressed_control.csv: counts
      example/repressed_knockout.csv: counts
      example/activated_control.csv: counts
      example/activated_knockout.csv: counts
  - command: >-
      study example/samples.csv --wild-type example/promoters.fa --tss 115
      --motifs example/motifs.meme --motif-alpha 0.02 --out study --cores 1
    leaves:
      - study/report.html
      - study/study.nc
      - study/promoters/repressed.pdf
      - study/promoters/repressed.png
      - study/promoters/activated.pdf
      - study/promoters/activated.png
    tables:
      study/sites.csv: study_sites
      study/differences.csv: differences
      study/quality.csv: quality
      study/factors.csv: study_factors
  - command: >-
      footprint example/activated_control.csv --tss 115 --motifs example/motifs.meme
      --min-reads 2 --min-barcodes 2 --out named
    tables: {named/sites.csv: named_sites, named/factors.csv: factors}

tracks:
  - command: simulate alpha --config config.yaml --seed 1 --out alpha.csv
  - command: study samples.csv --wild-type promoters.fa --tss 50 -o located --cores 1
    leaves: [located/sites.bed, located/sites.gff3]

fit:
  - command: init pilot --study
  - command: fit pilot/repressed_control.csv --tss 115 --motifs pilot/motifs.meme --out fit
    leaves: [fit/fitted.yaml, fit/report.html, fit/fit.pdf, fit/fit.png]
    tables:
      fit/parameters.csv: parameters
      fit/rnap_matrix.csv: matrix
      fit/LacI_matrix.csv: matrix

design:
  - command: init mine.yaml
    leaves: [mine.yaml]
  - command: >-
      design mine.yaml --set design.sizes=[100,500,2000] design.mutation_rates=[0.1]
      design.depths=[20] design.replicates=8 --power 0.5 --seed 2 --out searched --cores 1
    leaves:
      - searched/design/design.md
      - searched/design/design.pdf
      - searched/design/design.png
      - searched/design/searched.nc
    tables: {searched/design/power.csv: searched_power}
  - command: >-
      design config.yaml --scenario alpha --assay sparse_reg_seq --power 0.5 --set
      design.sizes=[500] design.mutation_rates=[0.1] design.depths=[20] design.barcodes=[2,8]
      design.replicates=6 "design.libraries={random: {}, scrambled: {kind: tiles}}"
      "design.prices={oligo: 0.05, million_reads: 4}" -o grid --cores 1
    leaves: [grid/design/design.md, grid/cubes/design.nc, grid/cubes/design+noisier.nc]
    tables:
      grid/design/power.csv: priced_power
      grid/design/power_noisier.csv: priced_power
  - command: design budget.yaml --out budget --cores 1
    leaves: [budget/design/design.md, budget/design/design.pdf, budget/design/design.png]
    tables: {budget/design/discovery.csv: discovery}

# What these leave lies beside this file, and must be the same byte for byte.
library:
  - command: >-
      library --promoters promoters.fa --tss 50 --set library.size=59 --seed 3
      --flanks GTCCATGC,CGACCTTG --avoid BsaI,GGNCC --max-length 96 --out pool.csv
    leaves: [pool.csv, pool.rates.csv]
  - command: >-
      library alpha --config config.yaml --set library.size=15 library.kind=tiles --seed 3
      --replicate 1 --flanks GTCCATGC,CGACCTTG --avoid SpeI -o tiles.fasta
    leaves: [tiles.fasta, tiles.rates.csv]
  - command: library alpha --config config.yaml --set library.size=10 --seed 3 --out plain.tsv
    leaves: [plain.tsv]
