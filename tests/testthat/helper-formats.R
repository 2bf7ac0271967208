# A small file of each declared format of quantities. In all of them the default quantity of the two
# rows that stay is 1000, 2000 and 3000, 4000; every other number is there to be mistaken for it.
FORMAT_EXAMPLES <- list(
  "Proteome Discoverer: proteins" = c(
    "Master | Accession | # AAs | Abundance: F1: a | Abundance: F2: b",
    "Master Protein | P1 | 9 | 1000 | 2000",
    "Master Protein Candidate | P9 | 9 | 1000 | 2000", "Master Protein | P2 | 9 | 3000 | 4000"
  ),
  "MaxQuant: proteinGroups" = c(
    "Protein IDs | Reporter intensity 1 | Reporter intensity 1 x | Reporter intensity 1 y",
    "P1 | 3000 | 1000 | 2000", "P2 | 7000 | 3000 | 4000"
  ),
  "FragPipe: combined_protein" = c(
    paste0(
      "Protein | Protein Probability | a Intensity | b Intensity | a MaxLFQ Intensity | ",
      "b MaxLFQ Intensity"
    ),
    "P1 | 1 | 1000 | 2000 | 0 | 0", "P2 | 1 | 3000 | 4000 | 0 | 0"
  ),
  "FragPipe: TMT-Integrator" = c(
    "Index | NumberPSM | MaxPepProb | ReferenceIntensity | a | b",
    sprintf("P%d | 3 | 1 | 11 | %.12f | %.12f", 1:2, log2(c(1000, 3000)), log2(c(2000, 4000)))
  ),
  "Spectronaut: pivot report of proteins" = c(
    "PG.ProteinGroups | PG.Qvalue | [1] a.raw.PG.IBAQ | [2] b.raw.PG.IBAQ",
    "P1;P3 | 0 | 1000;900 | 2000;1800", "P9 | 0.2 | 7 | 8", "P2 | 0 | 3000 | 4000"
  ),
  "DIA-NN: pg_matrix" = c(
    paste0(
      "Protein.Group | First.Protein.Description | N.Sequences | D:\\Mass\\total_1.raw | ",
      "D:\\Mass\\b.raw"
    ),
    "P1 | x | 3 | 1000 | 2000", "P2 | y | 5 | 3000 | 4000"
  ),
  "MetaMorpheus: AllQuantifiedProteinGroups" = c(
    paste0(
      "Protein Accession | Intensity_a | Intensity_b | Protein Decoy/Contaminant/Target | ",
      "Protein QValue"
    ),
    "P1|P3 | 1000 | 2000 | T | 0", "P7 | 1 | 2 | C | 0", "P8 | 1 | 2 | D | 0",
    "P2 | 3000 | 4000 | T | 0.01",
    "P9 | 1 | 2 | T | 0.3"
  ),
  "PEAKS: proteins" = c(
    "Protein Group,Protein ID,Accession,-10lgP,Coverage (%) a,Area a,Area b,#Spec a,Avg. Mass",
    "1,5,P1,90,30,1000,2000,4,51000", "1,6,P3,90,30,1000,2000,4,50000",
    "2,7,P2,80,20,3000,4000,3,30000"
  ),
  "Progenesis: proteins" = c(
    ",,,Normalized abundance,,Raw abundance,", ",,,x,y,x,y",
    "Accession,Peptide count,Anova (p),a,b,a,b",
    "P1,3,0.1,1000,2000,900,2100", "P2,4,0.2,3000,4000,2900,4100"
  ),
  "OpenMS: ProteinQuantifier" = c(
    "# Protein abundances",
    "protein | n_proteins | protein_score | n_peptides | abundance_1 | abundance_2",
    "P1/P3 | 2 | 1 | 3 | 1000 | 2000", "P2 | 1 | 1 | 3 | 3000 | 4000"
  ),
  "EncyclopeDIA: proteins" = c(
    "Protein | NumPeptides | PeptideSequences | a.mzML | b.mzML", "P1 | 1 | AK | 1000 | 2000",
    "P2 | 1 | CK | 3000 | 4000"
  ),
  "Proline: protein sets" = c(
    "protein_set_id,accession,is_validated,raw_abundance_a,raw_abundance_b,abundance_a,abundance_b",
    "71,P1,true,900,2100,1000,2000", "72,P9,false,5,6,7,8", "73,P2,true,2900,4100,3000,4000"
  ),
  "Proline: quantified peptides" = c(
    "sequence,modifications,accession,master_quant_peptide_id,psm_count_a,abundance_a,abundance_b",
    "MK,,P1,71,3,1000,2000", "MK,Oxidation (M1),P1,72,1,3000,4000"
  ),
  "CHIMERYS: protein groups" = c(
    "PROTEIN_IDS,PROTEIN_IDENTIFIERS,SAMPLE_NAME,GLOBAL_Q_VALUE,DECOY,QUANTIFICATION",
    "7,P1,a.raw,0,FALSE,1000", "7,P1,b.raw,0,FALSE,2000", "8,P8,a.raw,0,TRUE,5",
    "9,P9,a.raw,0.3,FALSE,5", "6,P2,a.raw,0,FALSE,3000", "6,P2,b.raw,0,FALSE,4000"
  ),
  "CHIMERYS: precursors" = c(
    "PRECURSOR_ID,SEQUENCE,PRECURSOR_CHARGE,SAMPLE_NAME,Q_VALUE,GLOBAL_Q_VALUE,QUANTIFICATION",
    "1,AK,2,a,0,0,1000", "1,AK,2,b,0,0,2000", "2,EK,2,a,0.4,0,5", "3,AK,3,a,0,0,3000",
    "3,AK,3,b,0,0,4000"
  ),
  "OpenMS: table for MSstats" = c(
    "ProteinName,PeptideSequence,PrecursorCharge,Condition,BioReplicate,Run,Intensity,Reference",
    "P1,AK,2,x,1,1,1000,a.mzML", "P1,AK,2,y,2,2,2000,b.mzML", "P1,CK,2,x,1,1,3000,a.mzML",
    "P1,CK,2,y,2,2,4000,b.mzML"
  ),
  "DIA-NN: matrices of modified sites" = c(
    "Protein,Protein.Names,Gene.Names,Residue,Site,Sequence,a.raw,b.raw",
    "P1,A_HUMAN,A,S,1200,AASAA,1000,2000", "P1,A_HUMAN,A,T,1500,AATAA,3000,4000"
  ),
  "FragPipe: tables of modified sites" = c(
    paste0(
      "Index,Protein,Peptide,Best Localization Probability,a Localization Probability,",
      "a Intensity,b Intensity"
    ),
    "P1_S5,P1,AsK,1,0.9,1000,2000", "P1_T9,P1,CtK,1,0.8,3000,4000"
  ),
  "FragPipe: ion.tsv" = c(
    paste0(
      "Peptide Sequence,Modified Sequence,Charge,Spectral Count,Intensity,Protein,",
      "Mapped Proteins,a,b"
    ),
    "MK,,2,3,9000,P1,,1000,2000", "MK,M[147]K,2,1,8000,P1,P2,3000,4000"
  ),
  "asari: feature" = c(
    "id_number,mz,rtime,rtime_left_base,peak_area,snr,detection_counts,a,b",
    "F1,200.1,186,180,3100,900,2,1000,2000", "F2,300.2,252,250,7100,800,2,3000,4000"
  ),
  "MetaboLights: metabolite" = c(
    paste0(
      "metabolite_identification,mass_to_charge,charge,retention_time,taxid,",
      "smallmolecule_abundance_std_error_sub,a,b"
    ),
    "urea,200.1,positive,3.1,9606,,1000,2000", ",300.2,positive,4.2,9606,,3000,4000"
  ),
  "GCT: 1.2" = c(
    "#1.3", "2 | 2 | 1 | 1", "id | height | a | b", "dose | na | 10 | 20",
    "f1 | 1500 | 1000 | 2000", "f2 | 3500 | 3000 | 4000"
  ),
  "DIA-NN: report" = c(
    "Run,Protein.Group,Precursor.Id,Precursor.Normalised,Global.Q.Value", "a,P1,AK2,1000,0",
    "b,P1,AK2,2000,0", "a,P1,EK2,5,0.4", "a,P1,CK2,3000,0", "b,P1,CK2,4000,0"
  ),
  "Spectronaut: long" = c(
    "R.FileName,EG.PrecursorId,EG.Qvalue,FG.Quantity", "a,_AK_.2,0,1000", "b,_AK_.2,0,2000",
    "a,_EK_.2,0.5,7", "a,_CK_.2,0,3000", "b,_CK_.2,0,4000"
  ),
  "MaxQuant: evidence" = c(
    "Sequence,Leading razor protein,Raw file,Charge,Score,Intensity", "AK,P1,a,2,80,500",
    "AK,P1,a,2,70,500", "AK,P1,b,2,80,2000", "AK,P1,a,3,80,3000", "AK,P1,b,3,80,4000",
    "AK,P1,b,3,9,"
  ),
  "MSstats: input" = c(
    "ProteinName,PeptideSequence,PrecursorCharge,FragmentIon,IsotopeLabelType,Run,Intensity",
    "P1,AK,2,y3,L,a,400", "P1,AK,2,y4,L,a,600", "P1,AK,2,y3,L,b,2000", "P1,CK,2,y3,L,a,3000",
    "P1,CK,2,y3,L,b,4000"
  ),
  "Skyline: report with a row" = c(
    "Peptide,Protein,Replicate,Precursor Charge,Fragment Ion,Area,Background", "AK,P1,a,2,y3,400,9",
    "AK,P1,a,2,y4,600,9", "AK,P1,b,2,y3,2000,9", "AK,P1,b,2,y4,#N/A,9", "CK,P1,a,2,y3,3000,9",
    "CK,P1,b,2,y3,4000,9"
  ),
  "OpenSWATH: PyProphet" = c(
    "filename,FullPeptideName,Charge,ProteinName,Intensity,peak_group_rank,m_score,decoy",
    "a.mzML,AK,2,P1,1000,1,0,0", "a.mzML,AK,2,P1,50,2,0,0", "b.mzML,AK,2,P1,2000,1,0,0",
    "b.mzML,AK,2,P1,70,1,0,1", "a.mzML,CK,2,P1,3000,1,0,0", "b.mzML,CK,2,P1,4000,1,0,0"
  ),
  "Proteome Discoverer: peptide" = c(
    "Sequence | Modifications | # Missed Cleavages | Abundance: F1: a | Abundance: F2: b",
    "MK |  | 0 | 1000 | 2000", "MK | 1xOxidation [M1] | 0 | 3000 | 4000"
  ),
  "MaxQuant: tables of modified sites" = c(
    paste0(
      "Protein,Positions within proteins,Localization prob,Amino acid,Position,",
      "Intensity___1,Intensity a,Intensity b,Intensity a___1"
    ),
    "P1,5,1,S,5,9,1000,2000,9", "P1,8,1,T,8,9,3000,4000,9"
  ),
  "MaxQuant: peptides" = c(
    "Sequence,Missed cleavages,Score,Intensity,Intensity a,Intensity b", "AK,0,90,3000,1000,2000",
    "CK,0,80,7000,3000,4000"
  ),
  "DIA-NN: pr_matrix" = c(
    "Protein.Group,Proteotypic,Stripped.Sequence,Precursor.Charge,Precursor.Id,/x/a.d,/x/b.d",
    "P1,1,AK,2,AK2,1000,2000", "P1,0,AK,3,AK3,3000,4000"
  ),
  "Spectronaut: pivot report of precursors" = c(
    paste0(
      "PG.ProteinGroups | EG.PrecursorId | [1] a.d.PG.Quantity | ",
      "[1] a.d.EG.TotalQuantity (Settings) | [2] b.d.EG.TotalQuantity (Settings)"
    ),
    "P1 | _AK_.2 | 9 | 1000 | 2000", "P1 | _CK_.2 | 9 | 3000 | 4000"
  ),
  "FragPipe: combined_ion" = c(
    paste0(
      "Peptide Sequence | Modified Sequence | Charge | Protein | Mapped Proteins | ",
      "a Apex Retention Time | a Intensity | b Intensity"
    ),
    "MK | MK | 2 | P1 | P2, P3 | 60 | 1000 | 2000",
    "MK | M[15.9949]K | 2 | P1 |  | 50 | 3000 | 4000"
  ),
  "Sage: lfq" = c(
    "peptide,charge,proteins,q_value,score,spectral_angle,a.mzML.gz,b.mzML.gz",
    "AK,-1,P1,0.001,0.8,0.9,1000,2000", "EK,-1,P1,0.4,0.1,0.7,5,6",
    "CK,-1,P1,0.001,0.8,0.9,3000,4000"
  ),
  "Skyline: report pivoted" = c(
    paste0(
      "Protein Name,Peptide Modified Sequence,a Best Retention Time,a Total Area,",
      "b Total Area,a Total Area MS1"
    ),
    "P1,AK,5,1000,2000,7", "P1,C[+57]K,6,3000,4000,8"
  ),
  "PEAKS: peptides" = c(
    paste0(
      "Peptide,Quality,Significance,z,Avg. Area,a m/z,a Normalized Area,b Normalized Area,",
      "Sample Profile (Ratio),x Normalized Area,Accession"
    ),
    "AK,5,20,2,1500,400,1000,2000,1:2,1500,P1:P2",
    "M(+15.99)K,5,20,2,3500,500,3000,4000,3:4,3500,P1"
  ),
  "Progenesis: peptide ions" = c(
    ",,,,,Raw abundance,,Spectral counts,", "#,m/z,Charge,Sequence,Accession,a,b,a,b",
    "7,400.2,2,AK,P1,1000,2000,1,0", "9,500.2,2,CK,P1,3000,4000,0,2"
  ),
  "MetaMorpheus: AllQuantifiedPeptides" = c(
    "Sequence,Base Sequence,Protein Groups,Intensity_a,Intensity_b,Detection Type_a",
    "AK,AK,P1|P2,1000,2000,MSMS", "CK,CK,P1,3000,4000,MBR"
  ),
  "EncyclopeDIA: peptides" = c(
    "Peptide,Protein,numFragments,a.mzML,b.mzML", "AK,P1,5,1000,2000", "CK,P1,4,3000,4000"
  ),
  "MZmine: GNPS" = c(
    paste0(
      "row ID,row m/z,row retention time,row CCS,a.mzML Peak height,a.mzML Peak area,",
      "b.mzML Peak area,"
    ),
    "1,200.1,3.1,,9,1000,2000,", "2,300.2,4.2,,8,3000,4000,"
  ),
  "MZmine: full" = c(
    paste0(
      "id,area,rt,mz,datafile:a.mzML:rt,datafile:a.mzML:area,datafile:a.mzML:height,",
      "datafile:b.mzML:area"
    ),
    "1,2000,3.1,200.1,3.1,1000,9,2000", "2,4000,4.2,300.2,4.2,3000,8,4000"
  ),
  "MS-DIAL: alignment" = c(
    " |  |  | Class | x | blank | NA", " |  |  | File type | Sample | Blank | NA",
    " |  |  | Injection order | 2 | 1 | NA", " |  |  | Batch ID | 1 | 1 | Average",
    "Alignment ID | Average Rt(min) | Fill % | MS/MS spectrum | a | b | x",
    "0 | 3.1 | 0.9 | 50:1 | 1000 | 2000 | 1000",
    "1 | 4.2 | 0.5 | 70:1 | 3000 | 4000 | 3000"
  ),
  "xcms: XCMS Online" = c(
    "featureidx,name,fold,mzmed,rtmed,npeaks,KO,WT,maxint,mean1,sd1,a,b,isotopes,pcgroup",
    "1,M200T3,2,200.1,3.1,2,1,1,90,1000,0,1000,2000,,4",
    "2,M300T4,1,300.2,4.2,1,0,1,80,3000,0,3000,4000,,5"
  ),
  "xcms: feature tables" = c(
    ",mz,mzmin,mzmax,rt,rtmin,rtmax,npeaks,KO,WT,a,b",
    "1,200.1,200,201,186,180,190,2,1,1,1000,2000",
    "2,300.2,300,301,252,250,260,1,0,1,3000,4000"
  ),
  "Progenesis: compounds" = c(
    ",,,Normalised abundance,,Raw abundance,,", ",,,x,y,x,y,",
    "Compound,m/z,Retention time (min),a,b,a,b,Score",
    "c1,200.1,3.1,1000,2000,900,2100,40", "c2,300.2,4.2,3000,4000,2900,4100,50"
  ),
  "MetaboScape: bucket" = c(
    "SHARED_NAME,FEATURE_ID,RT,PEPMASS,CCS,CAS,MaxIntensity,a,b",
    "1,44,186,200.1,265.5,,2000,1000,2000",
    "2,63,252,300.2,270.1,,4000,3000,4000"
  ),
  "Compound Discoverer: compounds" = c(
    "Name,Calc. MW,m/z,RT [min],Area (Max.),Group Area: x,Area: a.raw (F1),Area: b.raw (F2)",
    ",199.1,200.1,3.1,2000,1500,1000,2000", "Urea,299.2,300.2,4.2,4000,3500,3000,4000"
  ),
  "El-MAVEN: groups" = c(
    "label,groupId,goodPeakCount,medMz,medRt,maxQuality,ppmDiff,parent,a,b",
    "g,1,2,200.1,3.1,0.8,1,200.1,1000,2000",
    "b,2,0,250.1,3.5,0.1,1,250.1,5,6", ",3,2,300.2,4.2,0.8,1,300.2,3000,4000"
  ),
  "mzTab: 1.0" = c(
    "MTD | mzTab-version | 2.0.0-M", "MTD | assay[1] | a", "MTD | assay[2] | b", "",
    "SMH | SML_ID | abundance_assay[1] | abundance_assay[2]", "SML | 1 | 4000 | 6000", "",
    paste0(
      "SFH | SMF_ID | exp_mass_to_charge | retention_time_in_seconds | abundance_assay[1] | ",
      "abundance_assay[2]"
    ),
    "SMF | 1 | 200.1 | 186 | 1000 | 2000", "SMF | 2 | 300.2 | 252 | 3000 | 4000"
  )
)

# The names of the examples of these declarations.
examples_of <- function(formats) {
  titles <- vapply(formats, format_title, "")
  Filter(function(name) any(startsWith(titles, name)), names(FORMAT_EXAMPLES))
}

read_example <- function(name, ...) {
  example_reader(name)(text_file(FORMAT_EXAMPLES[[name]]), ...)
}

example_reader <- function(name) {
  of_proteins <- c(examples_of(protein_formats()), "CHIMERYS: protein groups")
  if (name %in% of_proteins) read_proteins else read_features
}

expect_examples <- function(formats) {
  for (name in examples_of(formats)) {
    x <- read_example(name)
    testthat::expect_true(startsWith(how_read(x)$format, name), label = name)
    testthat::expect_equal(unname(as.matrix(x)), rbind(c(1, 2), c(3, 4)) * 1000, label = name)
  }
}
