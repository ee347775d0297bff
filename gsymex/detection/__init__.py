"""Finds a model's symmetry group: graph/ restates the model, search/ finds automorphisms, verification/ checks them."""
