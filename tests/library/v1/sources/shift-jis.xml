<?xml version="1.0" encoding="Shift_JIS"?>
<巣><狐>きつね≒</狐></巣>
