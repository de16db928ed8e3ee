//! What each sample has at the repeat under the cursor, and how sure that is.

use ratatui::text::Line;

use super::Lines;
use crate::genotype::CalledAllele;
use crate::scan::Change;
use crate::text::{commas, counted};
use crate::tui::canvas::styled;
use crate::tui::theme;
use crate::tui::views::browse::Scene;

pub(super) fn at_cursor(scene: Scene) -> Lines {
    let Some(site) = scene.session.site() else { return Vec::new() };
    let line = |(sample, genotype): (usize, &Vec<(CalledAllele, Change)>)| {
        let mut alleles: Vec<_> = genotype.iter().map(|it| &it.0).collect();
        let size = |it: &&CalledAllele| {
            format!("{}{}", if it.is_spanning { "" } else { "≥" }, commas(site.size(it)))
        };
        let sizes = Vec::from_iter(alleles.iter().map(size)).join("/");
        alleles.dedup_by(|a, b| a.consensus == b.consensus);
        let mut facts = vec![sizes, counted(alleles.iter().map(|it| it.reads).sum(), "read")];
        facts.extend(alleles.iter().find_map(|it| it.quality).map(|it| format!("quality {it}")));
        facts.retain(|fact| !fact.is_empty());
        let name = styled(format!("{:9}", scene.session.lane_label(sample, 8)), theme::MUTED);
        Line::from(vec![name, styled(facts.join(" · "), theme::PLAIN)])
    };
    site.genotypes.iter().enumerate().map(line).collect()
}
