<shelf>
  <book year="1818"><title>Frankenstein</title></book>
  <book year="1871"><title>Middlemarch</title></book>
  <book year="1847"><title>Jane Eyre</title></book>
</shelf>
