cpdef str one_way(double sign)
cpdef str by_index(str state, double index, double leeway, double threshold)
