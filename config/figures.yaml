# The figures of Pan et al. (2024). Each is drawn by scripts/figures/NAME.py.
# `needs` says what it reads, so that a config that it cannot draw is refused before any job.

figures:
  fig01_pipeline:
    caption: From a promoter's architecture to its information footprint, in five steps.
    sweeps: [architectures]
    needs: &architectures
      architectures: {axes: {architecture: []}, record: [footprint, shift_matrix]}
  fig02_energy_matrices:
    caption: How a site's energy adds up, and the matrices of RNAP, a repressor and an activator.
    scenarios: [simple_repression, unrounded_repression, simple_activation]
    needs:
      simple_repression: {settings: {factors.repressor: any}}
      simple_activation: {settings: {factors.activator: any}}
  fig03_architectures:
    caption: Footprints and expression shift matrices of each architecture.
    sweeps: [architectures]
    needs: *architectures
  fig04_mutation_rate:
    caption: Signal against mutation rate, and footprints under biased spectra.
    sweeps: [mutation_rate, mutation_spectrum]
    needs:
      mutation_rate: {axes: {rate: library.mutation_rate}, regions: repressor, record: footprint}
      mutation_spectrum: {axes: {spectrum: []}, record: footprint}
  fig05_library_size:
    caption: Signal-to-noise ratio against library size.
    sweeps: [library_size, library_size_examples]
    needs:
      library_size: {axes: {size: library.size}}
      library_size_examples: {axes: {size: library.size}, regions: repressor, record: footprint}
  fig06_hitchhiking:
    caption: In a two-base promoter, a small library gives a neutral base a false signal.
  fig07_repressor_strength:
    caption: Signal against the repressor's binding energy and copy number.
    sweeps: [repressor_energy, repressor_copies, repressor_copies_examples]
    needs:
      repressor_energy: {axes: {energy: factors.repressor.energy}, regions: repressor, record: footprint}
      repressor_copies: {axes: {copies: factors.repressor.copies}, regions: repressor}
      repressor_copies_examples: {axes: {copies: factors.repressor.copies}, regions: repressor, record: footprint}
  fig08_double_repression:
    caption: Signal at two repressors' sites as one of them is varied, under AND and OR logic.
    sweeps: [double_repression, double_repression_examples]
    needs:
      double_repression:
        axes: {logic: [AND, OR], copies: factors.r1.copies}
        regions: [r1, r2]
        settings: {factors.r2: any}
      double_repression_examples: {axes: {logic: [AND, OR], copies: factors.r1.copies}, record: footprint}
  fig09_titration:
    caption: The repressor's signal against the copies of the promoter that share it.
    sweeps: [titration, titration_examples]
    needs:
      titration: &titration
        axes: {promoters: promoter_copies}
        regions: repressor
        settings: {factors.repressor.copies: any}
      titration_examples: {<<: *titration, record: footprint}
  fig10_inducer:
    caption: An inducible repressor's signal against inducer concentration.
    sweeps: [inducible_repression, inducer_examples]
    needs:
      inducible_repression:
        axes: {inducer: factors.repressor.induction.concentration}
        regions: repressor
        settings: {factors.repressor.induction.pockets: 2}
      inducer_examples:
        axes: {case: [repressor_low, repressor_high]}
        regions: repressor
        settings: {factors.repressor.induction: any}
        record: footprint
  fig11_mar:
    caption: The mar promoter's footprint, simulated and, with the published data, measured.
    sweeps: [mar]
    needs:
      mar: {record: footprint}
  fig12_extrinsic_noise:
    caption: Signal-to-noise ratio as copy numbers vary from cell to cell.
    sweeps: [extrinsic_noise, extrinsic_noise_examples]
    needs:
      extrinsic_noise: {axes: {cv: copy_number_cv}, settings: {factors.repressor: any}}
      extrinsic_noise_examples: &noise_examples
        axes: {energy: factors.repressor.energy, cv: copy_number_cv}
        regions: repressor
        record: footprint
  fig13_scanning:
    caption: RNAP binding at every offset, on a promoter as it is and with other bases written in.
    sweeps: [scanning]
    needs:
      scanning: {axes: {promoter: []}, settings: {factors.rnap.scan: true}, record: footprint}
  fig14_overlap:
    caption: Footprints and shift matrices as the repressor's site slides over that of RNAP.
    sweeps: [overlap]
    needs:
      overlap: {axes: {start: factors.repressor.start}, record: [footprint, shift_matrix]}
  fig15_nonequilibrium:
    caption: Signed signals of an activated promoter whose detailed balance is broken.
    sweeps: [drive, drive_examples]
    needs:
      drive:
        axes: {drive: drive.rnap+activator>activator, activator: factors.activator.copies}
        regions: [rnap, activator]
        settings: &square {factors: [rnap, activator], factors.activator.induction: null}
        record: footprint
      drive_examples: {axes: {case: []}, regions: activator, settings: *square, record: footprint}
  figS02_microstates:
    caption: From microstates to the weights of a constitutive promoter.
    scenarios: [constitutive]
  figS03_states:
    caption: States and weights of each architecture.
    sweeps: [architectures]
    needs:
      architectures: {axes: {architecture: []}}
  figS04_binning:
    caption: Signal-to-noise ratio for each alphabet, and against the number of expression bins.
    sweeps: [binning]
    needs:
      binning: {axes: {alphabet: analysis.alphabet, bins: analysis.bins}, record: footprint}
  figS05_analytic:
    caption: The analytic footprint of a constitutive promoter, over the simulated one.
    sweeps: [analytic]
    needs:
      analytic:
        settings: {factors: [rnap], factors.rnap.matrix.length: any, factors.rnap.copies: any, library.count: binomial}
        record: footprint
  figS06_recovery:
    caption: Recovering a weak site's signal at a low and a high mutation rate.
    sweeps: [recovery]
    needs:
      recovery: {axes: {case: []}, settings: {factors.repressor: any}, record: footprint}
  figS07_optimal_rate:
    caption: The mutation rate at which RNAP and the repressor weigh the same.
    scenarios: [simple_repression]
    needs:
      simple_repression: {settings: {factors.repressor.copies: any, factors.rnap.copies: any}}
  figS08_xor:
    caption: Signal at two repressors' sites under XOR logic, and their ratio.
    sweeps: [double_repression, double_repression_examples]
    needs:
      double_repression:
        axes: {logic: [XOR], copies: factors.r1.copies}
        regions: [r1, r2]
        settings: {factors.r2: any}
      double_repression_examples: {axes: {logic: [XOR], copies: factors.r1.copies}, record: footprint}
  figS09_double_activation:
    caption: Signal at two activators' sites as one of them is varied, under AND and OR logic.
    sweeps: [double_activation]
    needs:
      double_activation:
        axes: {logic: [AND, OR], copies: factors.a1.copies}
        regions: [a1, a2]
        settings: {factors.a2: any}
        record: footprint
  figS10_inducible_activator:
    caption: Signals of a promoter with an inducible activator, against inducer concentration.
    sweeps: [inducible_activation, inducer_examples]
    needs:
      inducible_activation:
        axes: {inducer: factors.activator.induction.concentration}
        settings: {factors.activator.induction.pockets: 2}
      inducer_examples:
        axes: {case: [activator_low, activator_high]}
        regions: rnap
        settings: {factors.activator.induction: any}
        record: footprint
  figS11_experimental_noise:
    caption: Signal-to-noise ratio under PCR, and under sampling of the transcripts.
    sweeps: [pcr, sampling]
    needs:
      pcr: {axes: {cycles: readout.pcr_cycles}, regions: repressor, record: footprint}
      sampling: {axes: {share: readout.sampled_fraction}, regions: repressor, record: footprint}
  figS12_copy_numbers:
    caption: Log-normal distributions of the factors' copy numbers.
    sweeps: [extrinsic_noise_examples]
    needs:
      extrinsic_noise_examples:
        axes: {energy: factors.repressor.energy, cv: copy_number_cv}
        settings: {factors.rnap.copies: any}
  figS13_weak_repressor:
    caption: A weak repressor's footprint, with little and with much extrinsic noise.
    sweeps: [extrinsic_noise_examples]
    needs:
      extrinsic_noise_examples: *noise_examples
  figS14_noisy_architectures:
    caption: Footprints of each architecture under extrinsic noise.
    sweeps: [noisy_architectures]
    needs:
      noisy_architectures: {axes: {architecture: []}, record: footprint}
  figS15_spanning_trees:
    caption: The rooted spanning trees that give the steady state of the graph of states.
    scenarios: [driven_activation]
    needs:
      driven_activation: {settings: *square}
