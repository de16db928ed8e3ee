#!/bin/sh
# Prints controls.tsv: how many alleles of a cohort have each count and each length, at each locus
# with a disease. The input is anything that `repscope genotype` reads.
#
#     data/controls.sh HPRC116.vcf.gz > data/controls.tsv
set -eu

"${REPSCOPE:-repscope}" genotype "$@" | awk -F '\t' -v OFS='\t' '
    NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
    $column["class"] != "." {
        alleles[$column["locus"] OFS 1 OFS $column["copies"]] += $column["dosage"]
        alleles[$column["locus"] OFS 2 OFS $column["length"]] += $column["dosage"]
    }
    END { for (bin in alleles) print bin, alleles[bin] }
' | LC_ALL=C sort -k 1,1 -k 2,2n -k 3,3n | awk -F '\t' '
    BEGIN { printf "#locus\tcopies\tlength" }
    $1 != locus { printf "\n%s", $1; locus = $1; measure = 0 }
    { printf "%s%s:%s", ($2 == measure ? "," : "\t"), $3, $4; measure = $2 }
    END { print "" }
'
