"""One search for Mander-Thompson, Chen, Ensign and Chen-Shan designs.

All have two looks (m1, r1, e1) and (m2, r2, e2) before the final (n, r). A two-stage design is
the case m1 = 0. `sizes` walks n upwards, `bound` discards pairs (m1, m2) by a Lagrangian
relaxation, and `exact` enumerates the boundaries of the pairs that are left.
"""
