% The library. A program's own definition replaces the one here, so no predicate
% here calls another, except for helpers whose names start with $.

ignore(G) :- ( G -> true ; true ).
forall(Condition, Action) :- \+ ( Condition, \+ Action ).
between(Low, High, X) :- '$between'(Low, High, X).
succ(A, B) :- ( var(A) -> B > 0, A is B - 1 ; B is A + 1 ).
plus(A, B, C) :- ( var(A) -> A is C - B ; var(B) -> B is C - A ; C is A + B ).

is_list(L) :- '$is_list'(L).
member(X, [Y|T]) :- '$member'(T, X, Y).
memberchk(X, L) :- '$memberchk'(X, L).
nonmember(X, L) :- \+ '$member'(X, L).
append(A, B, C) :- '$append'(A, B, C).
append([], []).
append([L|Ls], All) :- '$append'(L, Rest, All), append(Ls, Rest).
select(X, L, Rest) :- '$select'(X, L, Rest).
selectchk(X, L, Rest) :- '$select'(X, L, Rest), !.
last(L, X) :- '$append'(_, [X], L).
reverse(L, R) :- '$fold'(L, '$cons', [], R).
'$cons'(H, T, [H|T]).
nth0(N, L, X) :- '$nth'(L, 0, N, X).
nth1(N, L, X) :- '$nth'(L, 1, N, X).
'$nth'([H|T], I, N, X) :- ( I == N -> X = H ; ( N = I, X = H ; J is I + 1, '$nth'(T, J, N, X) ) ).
numlist(Low, High, L) :- Low =< High, findall(X, '$between'(Low, High, X), L).
permutation(L, P) :- ( '$is_list'(L) -> length(L, N), length(P, N) ; length(P, N), length(L, N) ), '$permute'(P, L).
'$permute'([], []).
'$permute'([H|T], L) :- '$select'(H, L, Rest), '$permute'(T, Rest).
flatten(L, Flat) :- '$flatten'(L, [], F), Flat = F.
'$flatten'(X, Tail, Flat) :-
    (   X == [] -> Flat = Tail
    ;   nonvar(X), X = [H|T] -> '$flatten'(H, Rest, Flat), '$flatten'(T, Tail, Rest)
    ;   Flat = [X|Tail]
    ).

% SWI-Prolog has delete(List, Item, Rest), and ECLiPSe delete(Item, List, Rest).
delete(A, B, Rest) :- ( '$is_list'(A) -> '$split'(A, \=(B), Rest, _) ; '$select'(A, B, Rest) ).

subtract(A, B, Rest) :- '$split'(A, '$in'(B), _, Rest).
intersection(A, B, Both) :- '$split'(A, '$in'(B), Both, _).
union(A, B, All) :- '$split'(A, '$in'(B), _, Rest), '$append'(Rest, B, All).
subset(A, B) :- '$split'(A, '$in'(B), _, []).
'$in'(L, X) :- '$memberchk'(X, L).
list_to_set([], []).
list_to_set([H|T], [H|Set]) :- '$split'(T, ==(H), _, Rest), list_to_set(Rest, Set).
msort(L, Sorted) :- sort(0, @=<, L, Sorted).
pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

sum_list(L, Sum) :- '$fold'(L, '$apply'(+), 0, Sum).
sumlist(L, Sum) :- '$fold'(L, '$apply'(+), 0, Sum).
max_list([H|T], Max) :- '$fold'(T, '$apply'(max), H, Max).
min_list([H|T], Min) :- '$fold'(T, '$apply'(min), H, Min).
'$apply'(Function, X, A, B) :- E =.. [Function, A, X], B is E.
max_member(Max, L) :- sort(0, @>=, L, [Max|_]).
min_member(Min, L) :- sort(0, @=<, L, [Min|_]).

maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).
maplist(G, Xs, Ys) :- '$map'(Xs, G, Ys).
maplist(_, [], [], []).
maplist(G, [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, X, Y, Z), maplist(G, Xs, Ys, Zs).
foldl(G, L, Start, Result) :- '$fold'(L, G, Start, Result).
include(G, L, Yes) :- '$split'(L, G, Yes, _).
exclude(G, L, No) :- '$split'(L, G, _, No).
partition(G, L, Yes, No) :- '$split'(L, G, Yes, No).

aggregate_all(count, G, N) :- findall(x, G, L), length(L, N).
aggregate_all(sum(X), G, Sum) :- findall(X, G, L), '$fold'(L, '$apply'(+), 0, Sum).
aggregate_all(max(X), G, Max) :- findall(X, G, [H|T]), '$fold'([H|T], '$apply'(max), H, Max).
aggregate_all(min(X), G, Min) :- findall(X, G, [H|T]), '$fold'([H|T], '$apply'(min), H, Min).
aggregate_all(bag(X), G, L) :- findall(X, G, L).
aggregate_all(set(X), G, Set) :- findall(X, G, L), sort(L, Set).

atom_number(Atom, N) :- ( var(Atom) -> '$join'([N], Atom) ; '$number'(Atom, N) ).
concat_atom(Parts, Atom) :- '$join'(Parts, Atom).
atomic_list_concat(Parts, Atom) :- '$join'(Parts, Atom).
atomic_list_concat([], _, '').
atomic_list_concat([H|T], Separator, Atom) :- '$fold'(T, '$glue'(Separator), H, Joined), '$join'([Joined], Atom).
'$glue'(Separator, B, A, Atom) :- '$join'([A, Separator, B], Atom).

random(X) :- X is random_float.
random_between(Low, High, X) :- X is Low + random(High - Low + 1).
random_member(X, L) :- length(L, N), N > 0, I is random(N), '$nth'(L, 0, I, X).

nb_setval(Key, X) :- '$set'(Key, X).
nb_getval(Key, X) :- '$get'(Key, X).
setval(Key, X) :- '$set'(Key, X).
getval(Key, X) :- '$get'(Key, X).
incval(Key) :- '$add'(Key, 1).
decval(Key) :- '$add'(Key, -1).
'$add'(Key, Change) :- '$get'(Key, Old), New is Old + Change, '$set'(Key, New).
cputime(Seconds) :- Seconds is cputime.
retract_all(Head) :- retractall(Head).
% The cells of ECLiPSe's arrays, such as seen(3), are kept as clauses.
'$set'(Key, X) :- ( atomic(Key) -> '$setval'(Key, X) ; retractall('$global'(Key, _)), assert('$global'(Key, X)) ).
'$get'(Key, X) :- ( atomic(Key) -> '$getval'(Key, X) ; clause('$global'(Key, X), true) ).

% There is no output, but programs that print their progress still run.
nl.
nl(_).
tab(_).
write(_).
write(_, _).
writeln(_).
writeln(_, _).
writeq(_).
print(_).
format(_).
format(_, _).
format(_, _, _).
printf(_, _).
flush(_).
flush_output.
