"""What `rank` is made of: related verbs, the features of candidate frames, boosted trees and their training."""
