# The run behind docs/results.md: all six lines, with the costly studies on the paper's two.
#   snakemake docs --cores 8 --configfile workflow/configs/published.yaml
lobs: [wkcomp, othliab, comauto, ppauto, medmal, prodliab]
ablation: {lobs: [wkcomp, othliab]}
frontier: {lobs: [wkcomp, othliab]}
calibration: {lobs: [wkcomp, othliab]}  # the validation table follows these
