"""Permutation groups on integers. Nothing here knows of models.

permutation       products, cycles, small groups' elements, a quick bound on the order
partition         union-find and orbits
chain             the stabiliser chain: order, membership, uniform elements; `schreier_sims` has its compiled steps
interchangeable   items that a symmetric group permutes
coordinates       finds those items from any generators, by block systems
recognition       names cyclic, dihedral and symmetric groups, and their direct products
splitting, scan   prepare the search for an assignment's least image; `image_search` is that search
"""
