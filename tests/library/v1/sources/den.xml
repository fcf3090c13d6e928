<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE den [<!ENTITY wood "Oak &amp; Ash">]>
<den xmlns:k="urn:kin" place='&wood;'>
  <!-- two families -->
  <fox id="1">
    <name>Renée of &wood;</name>
    <cub/>
    <cub/>
  </fox>
  <fox id="2">
    <name><![CDATA[<Tod>]]></name>
    <k:note>Seen <em>twice</em>.<?check later?></k:note>
    <cub/>
  </fox>
</den>
