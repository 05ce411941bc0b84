# The whole job with data.table, reading only the wanted columns.
#     Rscript benchmarks/peer.R FOLDER OUT.csv
library(data.table)
setDTthreads(0)  # every core
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]

features <- fread(file = file.path(folder, "features.txt"), sep = " ", header = FALSE)$V2
labels <- fread(file = file.path(folder, "activity_labels.txt"), header = FALSE)$V2
wanted <- grep("-(mean|std)\\(\\)", features)

read_split <- function(split) {
  path <- function(stem) file.path(folder, split, paste0(stem, "_", split, ".txt"))
  x <- fread(file = path("X"), header = FALSE, select = wanted, col.names = features[wanted])
  x[, `:=`(subject = fread(file = path("subject"))$V1, activity = fread(file = path("y"))$V1)]
}

windows <- rbindlist(lapply(c("train", "test"), read_split))
means <- windows[, lapply(.SD, mean), keyby = .(subject, activity)]
fwrite(means[, activity := labels[activity]], arguments[2])
