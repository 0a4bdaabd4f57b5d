<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:template match="person[@gender='M']"><man><xsl:call-template name="split"/></man></xsl:template>
  <xsl:template match="person[@gender='F']"><woman><xsl:call-template name="split"/></woman></xsl:template>
  <xsl:template name="split">
    <xsl:attribute name="name"><xsl:value-of select="name"/></xsl:attribute>
    <sons><xsl:apply-templates select="children/person[@gender='M']"/></sons>
    <daughters><xsl:apply-templates select="children/person[@gender='F']"/></daughters>
  </xsl:template>
</xsl:stylesheet>
