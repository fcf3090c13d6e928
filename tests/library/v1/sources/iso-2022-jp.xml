<?xml version="1.0" encoding="ISO-2022-JP"?>
<巣><狐>きつね</狐></巣>
