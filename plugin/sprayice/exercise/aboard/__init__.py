"""What goes on aboard one ship beside her physics: her crew, and her voyage on a chart."""
