% Uses the action and the sensor that chime.py offers.

primitive_action(ring(_)).
primitive_action(sense(_)).
primitive_action(send_message(_)).
poss(_, _).

proc(announce,
    ring(2) : sense(rang) : branch_on(rang) :
    if(rang, send_message(heard), send_message(silent))).
