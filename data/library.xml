<?xml version="1.0" encoding="UTF-8"?>
<!-- Twelve books in the public domain. The shelves and the loans are made up. -->
<library name="Corner Library">
  <shelf topic="fiction">
    <book id="b01" lang="en">
      <title>Pride and Prejudice</title>
      <author born="1775">Jane Austen</author>
      <year>1813</year>
    </book>
    <book id="b02" lang="en">
      <title>Emma</title>
      <author born="1775">Jane Austen</author>
      <year>1815</year>
      <loan due="2027-01-08"/>
    </book>
    <book id="b03" lang="en">
      <title>Jane Eyre</title>
      <author born="1816">Charlotte Brontë</author>
      <year>1847</year>
      <note>First published under the name <em>Currer Bell</em>.</note>
    </book>
    <book id="b04" lang="fr">
      <title>Les Misérables</title>
      <author born="1802">Victor Hugo</author>
      <year>1862</year>
      <loan due="2027-01-15"/>
    </book>
    <book id="b05" lang="fr">
      <title>Thérèse Raquin</title>
      <author born="1840">Émile Zola</author>
      <year>1867</year>
    </book>
    <book id="b06" lang="de">
      <title>Kinder- und Hausmärchen</title>
      <author born="1785">Jacob Grimm</author>
      <author born="1786">Wilhelm Grimm</author>
      <year>1812</year>
    </book>
    <book id="b07" lang="es">
      <title>Fortunata y Jacinta</title>
      <author born="1843">Benito Pérez Galdós</author>
      <year>1887</year>
    </book>
  </shelf>
  <shelf topic="science">
    <book id="b08" lang="en">
      <title>On the Origin of Species</title>
      <author born="1809">Charles Darwin</author>
      <year>1859</year>
      <note>Its <em>only</em> figure is a tree.</note>
      <loan due="2027-02-01"/>
    </book>
    <book id="b09" lang="de">
      <title>Kunstformen der Natur</title>
      <author born="1834">Ernst Haeckel</author>
      <year>1904</year>
      <note>Plates &amp; text in one volume.</note>
    </book>
    <book id="b10" lang="fr">
      <title>La Science et l'Hypothèse</title>
      <author born="1854">Henri Poincaré</author>
      <year>1902</year>
    </book>
  </shelf>
  <shelf topic="poetry">
    <book id="b11" lang="en">
      <title>Leaves of Grass</title>
      <author born="1819">Walt Whitman</author>
      <year>1855</year>
    </book>
    <book id="b12" lang="fr">
      <title>Les Fleurs du mal</title>
      <author born="1821">Charles Baudelaire</author>
      <year>1857</year>
    </book>
  </shelf>
</library>
