! The name after ELSE may begin like another statement.
if_a: if (.false.) then
else if_a
  where_b: if (.false.) then
  else if (.false.) then where_b
  else where_b
    print *, 'both'
  end if where_b
end if if_a
end
