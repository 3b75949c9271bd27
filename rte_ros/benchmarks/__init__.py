"""`rte bench`: each section gives its figures by name. It may import `experiments` and below."""
