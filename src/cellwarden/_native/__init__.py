"""The portable C++, as extension modules: one for each folder of src/native."""
