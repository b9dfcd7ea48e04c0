"""What is known about coloring edges: Vizing's coloring, Kempe chains and overfull subgraphs."""
