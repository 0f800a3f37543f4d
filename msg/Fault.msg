# A warning or a refusal. A program should go by the code and the names of the figures, which are stable.
string code              # docs/faults.md lists them
string message
FaultSubject[] subjects
string[] path            # the keys and indices that lead to the field at fault, if there is one
FaultFigure[] figures
Remedy[] remedies        # any one will do
