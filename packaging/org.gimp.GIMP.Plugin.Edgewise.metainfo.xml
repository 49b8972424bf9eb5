<?xml version="1.0" encoding="UTF-8"?>
<component type="addon">
  <id>org.gimp.GIMP.Plugin.Edgewise</id>
  <extends>org.gimp.GIMP</extends>
  <name>Edgewise</name>
  <summary>Edge-aware filters that smooth textures and keep boundaries</summary>
  <description>
    <p>
      Select a patch of texture, and Edgewise smooths it all over the layer while everything else
      stays sharp. It also retouches skin, restores scans, refines selections, removes haze and noise, cuts out and recolours from a
      few strokes, and finds depth and motion.
    </p>
  </description>
  <developer id="org.gimp.edgewise">
    <name>The Edgewise developers</name>
  </developer>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>LGPL-3.0-or-later</project_license>
  <translation type="gettext">edgewise</translation>
  <releases>
    <release version="0.4.1" date="2027-01-04"/>
    <release version="0.4.0" date="2027-01-01"/>
    <release version="0.3.0" date="2026-12-25"/>
    <release version="0.2.0" date="2026-12-24"/>
  </releases>
</component>
